namespace Lariat;

/// <summary>Some rows to be fitted lack a class. It carries the class's number so that a caller who knows the labels can name it.</summary>
internal sealed class MissingClassException(int missing, int split)
    : ArgumentException(Describe(missing.ToString(System.Globalization.CultureInfo.InvariantCulture), split))
{
    public string Naming(IReadOnlyList<string> labels) => Describe($"'{labels[missing]}'", split);

    private static string Describe(string label, int split) => split < 0
        ? $"Class {label} has no rows of positive weight."
        : $"Class {label} is missing from the training rows of fold {split + 1}; use other folds, or merge or drop that class.";
}
