namespace Lariat.Data;

/// <summary>Finds the table's columns that an expression reads.</summary>
internal static class ColumnUse
{
    /// <summary>The functions that work nothing out, but give their arguments a role.</summary>
    public static readonly string[] Markers = ["c", "offset", "strata", "cbind", "Surv"];

    private static readonly HashSet<string> WithoutFlags = [.. Evaluator.Functions.Except(Learning.Functions), .. Markers];

    /// <summary>The T of <c>raw = T</c> is no column, but that of <c>Surv(time = T)</c> is one.</summary>
    public static IEnumerable<string> In(Expression expression) => expression switch
    {
        Name name => [name.Value],
        Call call when !WithoutFlags.Contains(call.Function) => call.Arguments
            .Where(argument => argument.Name is null || argument.Value is not Name { Value: "T" or "F" }).SelectMany(argument => In(argument.Value)),
        _ => expression.Children.SelectMany(In),
    };

    /// <summary>Those that are read inside <c>strata()</c> anywhere in it.</summary>
    public static IEnumerable<string> InStrata(Expression terms) =>
        terms is Call { Function: "strata" } ? terms.Names : terms.Children.SelectMany(InStrata);
}
