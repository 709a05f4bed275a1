// Fails if a package holds a native binary or a P/Invoke.
// Each argument is a project.assets.json, standing for every package that its project depends on, or a folder.
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.Json;

string[] folders = [.. args.SelectMany(path => Directory.Exists(path) ? [path] : Packages(path))];
int findings = 0, examined = 0;
foreach (string folder in folders)
{
    string[] files = Directory.GetFiles(folder, "*", SearchOption.AllDirectories);
    string[] found = [.. files.SelectMany(file => Examine(file).Select(finding => $"  {Path.GetRelativePath(folder, file)}: {finding}"))];
    Console.WriteLine(string.Join('\n', found.Prepend($"{(found.Length == 0 ? "clean " : "NATIVE")} {folder} ({files.Length} files)")));
    (findings, examined) = (findings + found.Length, examined + files.Length);
}

if (examined == 0) Console.Error.WriteLine("There was nothing to examine.");
return examined == 0 ? 2 : findings > 0 ? 1 : 0;

static string[] Packages(string assetsFile)
{
    using JsonDocument assets = JsonDocument.Parse(File.ReadAllText(assetsFile));
    string cache = assets.RootElement.GetProperty("packageFolders").EnumerateObject().First().Name;
    return [.. assets.RootElement.GetProperty("libraries").EnumerateObject().Select(library =>
        Path.Combine(cache, library.Value.GetProperty("path").GetString()!))];
}

static List<string> Examine(string file) => File.ReadAllBytes(file) switch
{
    [0x7F, (byte)'E', (byte)'L', (byte)'F', ..] => ["an ELF binary"],
    [0xCE or 0xCF, 0xFA, 0xED, 0xFE, ..] or [0xCA, 0xFE, 0xBA, 0xBE, ..] => ["a Mach-O binary"],
    [(byte)'!', (byte)'<', (byte)'a', (byte)'r', (byte)'c', (byte)'h', ..] => ["a static library"],
    [0, (byte)'a', (byte)'s', (byte)'m', ..] => ["a WebAssembly binary"],
    [(byte)'M', (byte)'Z', ..] image => ExamineAssembly(image),
    _ => [],
};

static List<string> ExamineAssembly(byte[] image)
{
    using var reader = new PEReader(new MemoryStream(image));
    if (reader.PEHeaders.CorHeader?.Flags.HasFlag(CorFlags.ILOnly) != true) return ["a Windows binary with native code"];
    MetadataReader metadata = reader.GetMetadataReader();
    return
    [
        .. metadata.MethodDefinitions.Select(metadata.GetMethodDefinition).Where(method => method.Attributes.HasFlag(MethodAttributes.PinvokeImpl))
            .Select(method => $"a P/Invoke, {metadata.GetString(method.Name)}"),
        .. metadata.TypeReferences.Select(metadata.GetTypeReference).Where(type =>
        metadata.GetString(type.Name) == "NativeLibrary").Select(_ => "a use of NativeLibrary"),
    ];
}
