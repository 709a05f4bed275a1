using System.Collections.Concurrent;
using System.Reflection;
using System.Text.RegularExpressions;

namespace Lariat.Cli.Tests;

public class ArchitectureTests
{
    internal static readonly string[] Layers = ["Lariat.Numerics", "Lariat", "Lariat.Data", "Lariat.Reports", "Lariat.Files", "Lariat.Cli"];

    private static readonly ConcurrentDictionary<string, FolderGraph> Graphs = new();

    public static TheoryData<string> ProjectsWithFolders => [..
        from project in new DirectoryInfo(Path.Combine(Reference.Root, "src")).GetDirectories()
        where project.GetDirectories().Any(folder => folder.Name is not ("bin" or "obj"))
        select project.Name];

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

    [Theory]
    [MemberData(nameof(ProjectsWithFolders))]
    public void FoldersDependOneWay(string project)
    {
        FolderGraph graph = Graphs.GetOrAdd(project, FolderGraph.Of);
        Assert.NotEmpty(graph.Uses);
        AssertNone(graph.Circles());
    }

    [Fact]
    public void ModelFamiliesUseOnlyTheSharedFolders()
    {
        string[] shared = ["Core", "Moments", "Validation", "Linear"];
        IReadOnlyList<FolderGraph.Use> uses = Graphs.GetOrAdd("Lariat", FolderGraph.Of).Uses;
        Assert.Contains(uses, use => use is { From: "Penalized", To: "Core" });
        AssertNone(from use in uses where !shared.Contains(use.To) select $"{use.From} -> {use.To}: {use}");
    }

    [Theory]
    [InlineData("const int Size = C.Size;")]
    [InlineData("object Kind() => typeof(C);")]
    [InlineData("System.Func<int> Later => () => 1.Twice();")]
    public void ACircleIsFoundAndNamed(string member)
    {
        (string, string)[] others =
        [
            ("Middle/B.cs", "class B : A { }"),
            ("High/Inner/C.cs", "static class C { public const int Size = 1; public static int Twice(this int n) => 2 * n; static B Held; }"),
        ];
        Assert.Empty(new FolderGraph("Trial", [("Low/A.cs", "class A { int C; int Read() => C; }"), .. others]).Circles());
        Assert.Equal(
            ["Low -> High (1): A uses C", "Middle -> Low (1): B uses A", "High -> Middle (1): C uses B"],
            new FolderGraph("Trial", [("Low/A.cs", $"class A {{ {member} }}"), .. others]).Circles());
    }

    [Fact]
    public void AMemberOfAPartialTypeBelongsToTheFolderThatDeclaresIt()
    {
        (string, string) above = ("High/A.Size.cs", "partial class A { public int Size => Count; }");
        Assert.Empty(new FolderGraph("Trial", [above, ("Low/A.cs", "partial class A { int Count; A Same() => this; }")]).Circles());
        Assert.NotEmpty(new FolderGraph("Trial", [above, ("Low/A.cs", "partial class A { int Count; int Twice() => 2 * Size; }")]).Circles());
    }

    [Theory]
    [InlineData("Lariat.Numerics")]
    [InlineData("Lariat")]
    public void TheNumericalLibrariesDoNoInputOrOutput(string library) =>
        Assert.DoesNotMatch(@"\b(File|Directory|Console)\.|\bStream\b", Code(Path.Combine(Reference.Root, "src", library)));

    // Assert.Empty would cut the lines short.
    private static void AssertNone(IEnumerable<string> faults)
    {
        string lines = string.Join('\n', faults);
        Assert.True(lines.Length == 0, lines);
    }

    private static string Code(string folder) => Regex.Replace(
        string.Concat(Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).Where(path =>
            !path.Contains($"{Path.DirectorySeparatorChar}obj{Path.DirectorySeparatorChar}")).Select(File.ReadAllText)),
        "//.*|\"[^\"\n]*\"", "");
}
