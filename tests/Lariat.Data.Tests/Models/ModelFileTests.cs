using System.Text;
using System.Text.Json;

namespace Lariat.Data.Tests;

public class ModelFileTests
{
    private static readonly Table Diabetes = Table.Read(Reference.Diabetes);
    private static readonly string Fixtures = Path.Combine(Reference.Root, "tests", "Lariat.Data.Tests", "Fixtures");

    public static TheoryData<string> Kinds => [.. ModelKind.Names];

    [Theory]
    [InlineData("progression ~ factor(sex) * bmi + log(bp) + offset(age)", Family.Gaussian)]
    [InlineData("I(progression > 150) ~ .", Family.Binomial)]
    [InlineData("factor((progression > 100) + (progression > 200)) ~ bmi + ltg", Family.Multinomial)]
    public void ALoadedModelPredictsTheSameBits(string formula, Family family)
    {
        ModelData data = Formula.Parse(formula).Bind(Diabetes, new() { Family = family });
        var model = new FormulaModel(data.CrossValidatePath(Folds.Random(3), new ElasticNetOptions { LambdaCount = 10 }), data.Design);
        Assert.Equal(Values(model), Values(FormulaModel.Load(new MemoryStream(Bytes(model)))));
    }

    /// <summary>The fixtures are files of the first release. Never make them again: a format that changes must still open them.</summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    public void AStoredFileOfEveryKindOpensWholeAndPredictsWhatItDid(string kind)
    {
        var model = FormulaModel.Load(Path.Combine(Fixtures, kind + ".json"));
        Assert.Equal(kind, ModelKind.Of(model.Model).Name);
        Assert.True(JsonElement.DeepEquals(JsonDocument.Parse(File.ReadAllText(Path.Combine(Fixtures, kind + ".json"))).RootElement, JsonDocument.Parse(Bytes(model)).RootElement));
        Near.Each(JsonDocument.Parse(File.ReadAllText(Path.Combine(Fixtures, "..", "Models", "predictions.json"))).RootElement.Numbers(kind), Values(model).AsSpan(0, 3), 1e-12);
    }

    [Fact]
    public void TruncatedDamagedNewerAndForeignFilesAreToldApart()
    {
        string text = Encoding.UTF8.GetString(Bytes(new(new LinearModel(1.5, [2.25]))));
        static FormulaModel Load(string json) => FormulaModel.Load(new MemoryStream(Encoding.UTF8.GetBytes(json)), "m.json");
        Csv.Refused("m.json is truncated", () => Load(text[..^20]));
        Csv.Refused("m.json is damaged", () => Load(text.Replace("2.25", "2.35")));
        Csv.Refused("format version 2, from a newer release", () => Load(text.Replace("\"version\":1", "\"version\":2")));
        Csv.Refused("not a Lariat model file", () => Load("y,x\n1,2\n"));
        Assert.Equal(6, ((LinearModel)Load(text.Replace(",", ",\r\n  ")).Model).Predict([2]));
    }

    [Seeded(400)]
    public void DamageGivesAClearErrorAndNeverACrash(int seed) =>
        Csv.SurvivesDamage(seed, File.ReadAllBytes(Path.Combine(Fixtures, "cross-validated-path.json")), bytes => FormulaModel.Load(new MemoryStream(bytes)));

    [Fact]
    public void AFailedWriteLeavesTheOldFileAndNothingElse()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("model.json", "old");
        Assert.Throws<OperationCanceledException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write("half"u8);
            throw new OperationCanceledException();
        }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    [Fact]
    public void ALevelThatTheModelNeverSawIsNamed()
    {
        ModelData data = Csv.Bind("y,f\n1,a\n2,b\n", "y ~ f");
        Csv.Refused("f is 'c' on line 3 of d.csv", () => new FormulaModel(new LinearModel(0, [1]), data.Design).Predict(Csv.Read("f\nb\nc\n")));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void OneModelServesManyThreadsAtOnce(string kind)
    {
        var model = FormulaModel.Load(Path.Combine(Fixtures, kind + ".json"));
        double[] expected = Values(FormulaModel.Load(Path.Combine(Fixtures, kind + ".json")));
        Thread[] threads = new Thread[8];
        int wrong = 0;
        for (int i = 0; i < threads.Length; i++) (threads[i] = new(() => Interlocked.Add(ref wrong, Enumerable.Range(0, 8).Count(_ => !expected.SequenceEqual(Values(model)))))).Start();
        Array.ForEach(threads, thread => thread.Join());
        Assert.Equal(0, wrong);
    }

    private static double[] Values(FormulaModel model) => [.. model.Predict(Diabetes).All[0].Columns.SelectMany(column => column.Numbers.ToArray())];

    private static byte[] Bytes(FormulaModel model)
    {
        var stream = new MemoryStream();
        model.Save(stream);
        return stream.ToArray();
    }
}
