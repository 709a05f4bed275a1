using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Lariat.Cli.Tests;

/// <summary>Runs the command in this process.</summary>
internal static class Tool
{
    public static (int Status, string Output, string Error) Run(params string[] arguments) => Pipe([], arguments);

    public static (int Status, string Output, string Error) Pipe(byte[] input, params string[] arguments)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var output = new MemoryStream();
        var error = new StringWriter();
        int status = Application.Run(arguments, new(new MemoryStream(input), output, error), CancellationToken.None);
        return (status, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    /// <summary>The output of a run that must succeed.</summary>
    public static string Text(params string[] arguments)
    {
        (int status, string output, string error) = Run(arguments);
        Assert.True(status == 0, $"Exit status {status}: {error}");
        return output;
    }

    public static JsonElement Json(params string[] arguments) => JsonDocument.Parse(Text([.. arguments, "--json"])).RootElement;

    /// <summary>Asserts exit status 2, no output, and a message that holds the given words.</summary>
    public static void Refuses(string naming, params string[] arguments)
    {
        (int status, string output, string error) = Run(arguments);
        Assert.Equal((2, ""), (status, output));
        Assert.Contains(naming, error);
    }
}
