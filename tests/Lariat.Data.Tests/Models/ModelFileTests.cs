using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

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

    /// <summary>A fixture is a file as the first release to have its contents wrote it. Never make one again: a format that changes must still open it.</summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    [InlineData("additive-smooths")]
    [InlineData("estimated-linear-learnt")]
    [InlineData("estimated-linear-link")]
    [InlineData("estimated-linear-surface")]
    [InlineData("loess-direct")]
    [InlineData("loess-patched")]
    [InlineData("quantiles-dependent")]
    [InlineData("path-cox")]
    [InlineData("path-responses")]
    [InlineData("path-relaxed")]
    [InlineData("cross-validated-path-tweedie")]
    public void AStoredFileOfEveryKindOpensWholeAndPredictsWhatItDid(string kind)
    {
        var model = FormulaModel.Load(Path.Combine(Fixtures, kind + ".json"));
        Assert.StartsWith(ModelKind.Of(model.Model).Name, kind);
        Assert.True(JsonElement.DeepEquals(JsonDocument.Parse(File.ReadAllText(Path.Combine(Fixtures, kind + ".json"))).RootElement,
            JsonDocument.Parse(Bytes(model)).RootElement));
        Near.Each(JsonDocument.Parse(File.ReadAllText(Path.Combine(Fixtures, "..", "Models", "predictions.json"))).RootElement.Numbers(kind),
            Values(model).AsSpan(0, 3), 1e-12);
    }

    /// <summary>The fixture is of <c>y ~ . - x2</c> on a file whose indices start at 0, as these rows' then do too.</summary>
    [Fact]
    public void AStoredModelOfASparseFileKeepsItsFirstIndexAndItsOmittedColumn()
    {
        var model = FormulaModel.Load(Path.Combine(Fixtures, "sparse.model"));
        Near.Each([261 / 127.0, 196 / 127.0, 563 / 127.0], model.Predict(Csv.Read("0 1:1\n0 2:1\n0 3:1\n", name: "d.svm")).Fit, 1e-12);
    }

    /// <summary>Release 0.1.0 ignores keys that it does not know, so only the version stops it from predicting through the wrong link.</summary>
    [Theory]
    [InlineData(Family.Gaussian, null, 1)]
    [InlineData(Family.Poisson, Link.Log, 1)]
    [InlineData(Family.Gaussian, Link.Log, 2)]
    [InlineData(Family.Poisson, Link.SquareRoot, 2)]
    [InlineData(Family.QuasiPoisson, null, 2)]
    [InlineData(Family.Gamma, Link.Log, 2)]
    public void ANewFamilyOrLinkRaisesTheVersionOfEveryKindThatHoldsOne(Family family, Link? link, int version)
    {
        ModelData data = Formula.Parse("progression ~ bmi + bp").Bind(Diabetes, new() { Family = family });
        var net = new ElasticNetOptions { Link = link, LambdaCount = 3 };
        Model[] models =
        [
            data.FitGlm(new() { Link = link }).Model, data.FitAdditive(new() { Link = link }).Model,
            data.FitPath(net), data.FitPath(net).At(1), data.CrossValidatePath(Folds.Random(3), net),
        ];
        Assert.All(models, model => Assert.Equal(version, JsonDocument.Parse(Bytes(new(model, data.Design))).RootElement.Number("version")));
    }

    /// <summary>As a JSON column of a database does: keys sorted, numbers without exponents, and no escapes.</summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    public void AFileOpensAfterItsKeysAreReorderedButNotAfterItsValuesChange(string kind)
    {
        static string Stored(JsonElement json) => json.ValueKind switch
        {
            JsonValueKind.Object => $"{{{string.Join(", ", json.EnumerateObject().OrderBy(key => key.Name.Length).Select(key => $"\"{key.Name}\": {Stored(key.Value)}"))}}}",
            JsonValueKind.Array => $"[{string.Join(", ", json.EnumerateArray().Select(Stored))}]",
            JsonValueKind.Number when json.GetRawText().Contains('E') => json.GetDouble().ToString("F330", System.Globalization.CultureInfo.InvariantCulture),
            JsonValueKind.String => $"\"{json.GetString()!.Replace("\"", "\\\"")}\"",
            _ => json.GetRawText(),
        };

        string file = Path.Combine(Fixtures, kind + ".json"), text = Stored(JsonDocument.Parse(File.ReadAllText(file)).RootElement);
        static FormulaModel Load(string json) => FormulaModel.Load(new MemoryStream(Encoding.UTF8.GetBytes(json)));
        Assert.Equal(Values(FormulaModel.Load(file)), Values(Load(text)));
        Csv.Refused("is damaged", () => Load(text.Replace("bmi", "bp")));
    }

    [Fact]
    public void CoefficientsAreListedByNameAndSerialise()
    {
        ModelData data = Formula.Parse("progression ~ bmi + I(2 * bmi) + factor(sex)").Bind(Diabetes);
        LinearFit fit = data.FitLeastSquares();
        IReadOnlyList<Coefficient> table = data.Design.Coefficients(fit.Table), saved = new FormulaModel(fit.Model, data.Design).Coefficients();
        Assert.Equal(["(Intercept)", "bmi", "I(2 * bmi)", "factor(sex)2"], saved.Select(one => one.Name));
        Assert.Equal(new Coefficient("I(2 * bmi)", null), saved[2]);
        Near.Each([.. fit.Table.Select(row => row.PValue)], [.. saved.Select(one => one.PValue ?? double.NaN)], 1e-9);
        Assert.Equal(table, JsonSerializer.Deserialize<Coefficient[]>(JsonSerializer.Serialize(table)));

        var classes = FormulaModel.Load(Path.Combine(Fixtures, "multinomial.json"));
        Assert.Equal(classes.Design.Classes, classes.Coefficients().Where(one => one.Name == "(Intercept)").Select(one => one.Output));
    }

    [Fact]
    public void ALoadedModelTellsEnoughOfItsFamilyToBeFittedAgain()
    {
        string file = Path.Combine(Fixtures, "cross-validated-path-tweedie.json");
        LinearModel model = ((CrossValidatedPath)FormulaModel.Load(file).Model).AtMinimum();
        Assert.Equal(JsonDocument.Parse(File.ReadAllText(file)).RootElement.Number("model.power"), model.Power);
        Assert.Null(model.Theta);
    }

    [Fact]
    public void TruncatedDamagedNewerAndForeignFilesAreToldApart()
    {
        string text = Encoding.UTF8.GetString(Bytes(new(new LinearModel(1.5, [2.25]))));
        static FormulaModel Load(string json) => FormulaModel.Load(new MemoryStream(Encoding.UTF8.GetBytes(json)), "m.json");
        Csv.Refused("m.json is truncated", () => Load(text[..^20]));
        Csv.Refused("m.json is damaged", () => Load(text.Replace("2.25", "2.35")));
        Csv.Refused("format version 3, from a newer release", () => Load(text.Replace("\"version\":1", "\"version\":3")));
        Csv.Refused("not a Lariat model file", () => Load("y,x\n1,2\n"));
        Assert.Equal(6, ((LinearModel)Load(text.Replace(",", ",\r\n  ")).Model).Predict([2]));
    }

    [Seeded(400)]
    public void DamageGivesAClearErrorAndNeverACrash(int seed) =>
        Csv.SurvivesDamage(seed, File.ReadAllBytes(Path.Combine(Fixtures, "cross-validated-path.json")), bytes => FormulaModel.Load(new MemoryStream(bytes)));

    /// <summary>With the checksum made good again, the damage reaches each kind's own checks.</summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    [InlineData("additive-smooths")]
    public void AnEditedFileIsRefusedOrPredictsButNeverCrashes(string kind)
    {
        var random = new Random(1);
        Table rows = Csv.Read(string.Join('\n', File.ReadLines(Reference.Diabetes).Take(4)));
        for (int trial = 0; trial < 150; trial++)
        {
            JsonNode root = JsonNode.Parse(File.ReadAllText(Path.Combine(Fixtures, kind + ".json")))!, node = root[random.Next(4) == 0 ? "design" : "model"]!;
            while (Children(node) is [_, ..] children && (node.Parent == root || random.Next(5) > 0)) node = children[random.Next(children.Length)];
            string edit = node.GetPath();
            if (node.Parent is JsonArray list && random.Next(3) == 0) list.Remove(node);
            else node.ReplaceWith(JsonNode.Parse(random.GetItems(["0", "-1", "1", "3", "99999", "1e300", "\"NaN\"", "\"x\"", "[]", "true"], 1)[0]));

            var file = new MemoryStream();
            new StoredFile("lariat-model", "model", 1).Write(file, json => Array.ForEach(["kind", "design", "model"], key =>
            {
                json.WritePropertyName(key);
                root[key]!.WriteTo(json);
            }));
            Exception? failure = Record.Exception(() => FormulaModel.Load(new MemoryStream(file.ToArray())).Predict(rows));
            Assert.True(failure is null or InputException or ArgumentException, $"{edit}: {failure}");
        }

        static JsonNode[] Children(JsonNode node) =>
            [.. (node is JsonObject keys ? keys.Select(pair => pair.Value) : node as JsonArray ?? []).OfType<JsonNode>()];
    }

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
    public void ALabelMatchesHoweverItsOwnFileWasRead()
    {
        var table = new Table(TableColumn.OfNumbers("y", new double[4]), TableColumn.OfText("zip", ["01", "02", "True", "other"]));
        var model = new FormulaModel(new LinearModel(0, [2, 3, 4]), Formula.Parse("y ~ zip").Bind(table).Design);
        Assert.Equal([2, 0], model.Predict(Csv.Read("zip\n02\n01\n")).Fit);
        Assert.Equal([3], model.Predict(Csv.Read("zip\ntrue\n")).Fit);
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
        for (int i = 0; i < threads.Length; i++)
            (threads[i] = new(() => Interlocked.Add(ref wrong, Enumerable.Range(0, 8).Count(_ => !expected.SequenceEqual(Values(model)))))).Start();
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
