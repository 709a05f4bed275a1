using System.Reflection;
using System.Text.RegularExpressions;

namespace Lariat.Cli.Tests;

public class ArchitectureTests
{
    private static readonly string[] Layers = ["Lariat.Numerics", "Lariat", "Lariat.Data", "Lariat.Reports", "Lariat.Files", "Lariat.Cli"];

    [Theory]
    [InlineData("Lariat.Numerics", "CommunityToolkit.HighPerformance")]
    [InlineData("Lariat", "CommunityToolkit.HighPerformance")]
    [InlineData("Lariat.Data", "Sep csFastFloat")]
    [InlineData("Lariat.Reports", "OxyPlot Wcwidth")]
    public void ALibraryUsesOnlyTheLayersBelowItAndItsOwnDependencies(string library, string dependencies)
    {
        string[] allowed = [.. Layers.TakeWhile(layer => layer != library), .. dependencies.Split(' ')];
        IEnumerable<string> used = Assembly.Load(library).GetReferencedAssemblies().Select(reference =>
            reference.Name!).Where(name => !name.StartsWith("System", StringComparison.Ordinal));
        Assert.Empty(used.Except(allowed));
    }

    /// <summary>The families share one namespace, so this looks for one folder's type names in another's code.</summary>
    [Fact]
    public void ModelFamiliesUseOnlyCoreValidationAndLinear()
    {
        string[] shared = ["Core", "Validation", "Linear"];
        Dictionary<string, string> code = Directory.GetDirectories(Path.Combine(Reference.Root, "src", "Lariat"))
            .Where(folder => Path.GetFileName(folder) is not ("bin" or "obj")).ToDictionary(folder => Path.GetFileName(folder), Code);
        Assert.Contains("Penalized", code.Keys);
        Assert.Empty(
            from owner in code.Keys
            from type in Types(code[owner])
            from user in code.Keys
            let rank = Array.IndexOf(shared, owner)
            where user != owner && (rank < 0 || Array.IndexOf(shared, user) is >= 0 and int own && own < rank)
            where Regex.IsMatch(code[user], $@"(?<![\w.]){type}(\.|<| \w|\()")
                && !Regex.IsMatch(code[user], $@"[\w>\]?] {type}( [{{=]|[(,;)])|(class|struct|enum|record) {type}\b")
            select $"{user} uses {owner}'s {type}");
    }

    [Theory]
    [InlineData("Lariat.Numerics")]
    [InlineData("Lariat")]
    public void TheNumericalLibrariesDoNoInputOrOutput(string library) =>
        Assert.DoesNotMatch(@"\b(File|Directory|Console)\.|\bStream\b", Code(Path.Combine(Reference.Root, "src", library)));

    private static IEnumerable<string> Types(string code) =>
        Regex.Matches(code, @"^(?:public|internal) [\w ]*?(?:class|struct|interface|enum|record) ([A-Z]\w+)", RegexOptions.Multiline).Select(match =>
            match.Groups[1].Value).Distinct();

    private static string Code(string folder) => Regex.Replace(
        string.Concat(Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).Where(path =>
            !path.Contains($"{Path.DirectorySeparatorChar}obj{Path.DirectorySeparatorChar}")).Select(File.ReadAllText)),
        "//.*|\"[^\"\n]*\"", "");
}
