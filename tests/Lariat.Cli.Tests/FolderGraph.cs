using System.Collections.Concurrent;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Lariat.Cli.Tests;

/// <summary>Which of a project's top-level folders use which, as the compiler binds its names. A file outside any folder stands for itself.</summary>
internal sealed class FolderGraph
{
    // The error for a partial method whose body a source generator writes.
    private const string NotGenerated = "CS8795";

    private static readonly string[] ImplicitUsings =
        ["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Net.Http", "System.Threading", "System.Threading.Tasks"];

    private static readonly ConcurrentDictionary<string, MetadataReference> Libraries = new();

    private readonly ILookup<string, string> _used;

    /// <summary>Binds sources, whose paths are relative to the project and parted by slashes.</summary>
    public FolderGraph(string assembly, IEnumerable<(string Path, string Code)> sources)
    {
        var compilation = CSharpCompilation.Create(
            assembly,
            sources.Select(source => CSharpSyntaxTree.ParseText(source.Code, path: source.Path)),
            LibrariesBeside(assembly),
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        Assert.DoesNotContain(compilation.GetDeclarationDiagnostics(), found => found is { Severity: DiagnosticSeverity.Error, Id: not NotGenerated });

        Uses = [.. compilation.SyntaxTrees.AsParallel().AsOrdered().SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree))).Distinct()];
        _used = Uses.Select(use => (use.From, use.To)).Distinct().ToLookup(edge => edge.From, edge => edge.To);
    }

    /// <summary>Every use of one folder's type in another.</summary>
    public IReadOnlyList<Use> Uses { get; }

    public static FolderGraph Of(string project)
    {
        string root = Path.Combine(Reference.Root, "src", project);
        IEnumerable<string> usings = XDocument.Load(Path.Combine(root, project + ".csproj")).Descendants("Using")
            .Select(item => item.Attribute("Include")!.Value).Concat(ImplicitUsings);
        IEnumerable<(string, string)> sources =
            from file in Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            let path = Path.GetRelativePath(root, file).Replace('\\', '/')
            where Top(path) is not ("bin" or "obj")
            select (path, File.ReadAllText(file));
        return new(project, sources.Append(("Usings.cs", string.Concat(usings.Select(name => $"global using {name};")))));
    }

    public static bool IsFolder(string name) => !name.EndsWith(".cs", StringComparison.Ordinal);

    /// <summary>A line for each pair of folders on a circle. The fewest uses come first, as the likeliest to be wrong.</summary>
    public IEnumerable<string> Circles() =>
        from use in Uses
        group use by (use.From, use.To) into edge
        where (IsFolder(edge.Key.From) || IsFolder(edge.Key.To)) && Reaches(edge.Key.To, edge.Key.From, [])
        orderby edge.Count()
        select $"{edge.Key.From} -> {edge.Key.To} ({edge.Count()}): {string.Join("; ", edge.Take(12))}";

    private bool Reaches(string from, string goal, HashSet<string> seen) =>
        from == goal || (seen.Add(from) && _used[from].Any(next => Reaches(next, goal, seen)));

    private static IEnumerable<Use> UsesIn(SemanticModel model) =>
        from node in model.SyntaxTree.GetRoot().DescendantNodes()
        where node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax or ElementAccessExpressionSyntax
        let symbol = model.GetSymbolInfo(node).Symbol
        let type = symbol as INamedTypeSymbol ?? symbol?.ContainingType
        where type is { IsTupleType: false, IsAnonymousType: false }
        from place in PlacesOf(symbol!)
        where place.IsInSource && Top(place.SourceTree!.FilePath) != Top(model.SyntaxTree.FilePath)
        let user = node.Ancestors().OfType<BaseTypeDeclarationSyntax>().LastOrDefault()?.Identifier.Text ?? model.SyntaxTree.FilePath
        select new Use(Top(model.SyntaxTree.FilePath), user, Top(place.SourceTree!.FilePath), type.Name);

    /// <summary>A partial type belongs to the file of its own name, and each of its members to the file that declares it.</summary>
    private static IEnumerable<Location> PlacesOf(ISymbol symbol) => symbol is INamedTypeSymbol { Locations.Length: > 1 }
        ? symbol.Locations.OrderBy(place => Path.GetFileName(place.SourceTree?.FilePath) != symbol.Name + ".cs").Take(1)
        : symbol.Locations;

    private static string Top(string path) => path.Split('/')[0];

    // All that this process may load, less the project itself and those built on it.
    private static IEnumerable<MetadataReference> LibrariesBeside(string assembly) =>
        from path in ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
        let name = Path.GetFileNameWithoutExtension(path)
        where !ArchitectureTests.Layers.SkipWhile(layer => layer != assembly).Contains(name) && !name.EndsWith(".Tests", StringComparison.Ordinal)
        select Libraries.GetOrAdd(path, _ => MetadataReference.CreateFromFile(path));

    public sealed record Use(string From, string User, string To, string Type)
    {
        public override string ToString() => $"{User} uses {Type}";
    }
}
