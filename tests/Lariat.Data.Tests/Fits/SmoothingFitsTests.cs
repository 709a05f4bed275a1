using System.Text;
using System.Text.Json.Nodes;

namespace Lariat.Data.Tests;

public class SmoothingFitsTests
{
    private static readonly Table Diabetes = Table.Read(Reference.Diabetes);

    [Theory]
    [InlineData("spline")]
    [InlineData("direct")]
    [InlineData("interpolated")]
    [InlineData("additive")]
    public void ASavedModelPredictsTheSameBits(string kind)
    {
        FormulaModel model = Fit(kind);
        var options = new PredictOptions { StandardErrors = true };
        double[] Predictions(FormulaModel from) => [.. from.Predict(Diabetes, options).All.SelectMany(prediction => prediction.Columns[0].Numbers.ToArray())];
        Assert.Equal(Predictions(model), Predictions(FormulaModel.Load(new MemoryStream(Save(model)))));
        Assert.All(Predictions(model), value => Assert.True(value > 0));
    }

    [Theory]
    [InlineData("spline")]
    [InlineData("direct")]
    [InlineData("interpolated")]
    [InlineData("additive")]
    public void AListOfTheWrongLengthIsRefused(string kind)
    {
        JsonNode file = JsonNode.Parse(Save(Fit(kind)))!;
        JsonArray[] lists = [.. Lists(file["model"]).Where(list => list.Count > 0 && list.GetPropertyName() != "candidates")];
        Assert.NotEmpty(lists);
        ModelKind reader = ModelKind.Named((string)file["kind"]!);
        foreach (JsonArray list in lists)
        {
            JsonNode? last = list[^1];
            list.RemoveAt(list.Count - 1);
            Assert.Throws<InputException>(() =>
                reader.ReadModel(System.Text.Json.JsonDocument.Parse(Encoding.UTF8.GetBytes(file["model"]!.ToJsonString())).RootElement));
            list.Add(last);
        }
    }

    [Fact]
    public void VariablesAfterTheBarComeLast()
    {
        ModelData data = Formula.Parse("progression ~ bmi * ltg | age").Bind(Diabetes);
        Assert.Equal(["bmi", "ltg", "bmi:ltg", "age"], data.Design.ColumnNames);
        Assert.Equal(3, data.FitLocal().VaryingColumns);
    }

    [Fact]
    public void AnOffsetIsTakenFromTheResponse()
    {
        SplineModel with = Formula.Parse("progression ~ bmi + offset(bp)").Bind(Diabetes).FitSpline(),
            less = Formula.Parse("I(progression - bp) ~ bmi").Bind(Diabetes).FitSpline();
        Assert.Equal(less.Evaluate(25), with.Evaluate(25));
    }

    [Fact]
    public void EveryKindOfTermHasAnEffect()
    {
        ModelData data = Formula.Parse("progression ~ s(bmi, 3) + lo(ltg, age) + factor(sex) + log(bp)").Bind(Diabetes);
        AdditiveFit fit = data.FitAdditive();
        IReadOnlyList<TermEffect> effects = data.PartialEffects(fit.Model);
        Assert.Equal(["bmi", "ltg", "ltg", "ltg", "factor(sex)", "bp"], effects.Select(effect => effect.Variable));
        Assert.Equal(["1", "2"], effects[4].Levels!);
        Near.Equal(fit.Table[4].Estimate, effects[4].Effects[1] - effects[4].Effects[0], 1e-12);
        Near.Equal(fit.Table[5].Estimate * Math.Log(effects[5].Points[^1] / effects[5].Points[0]), effects[5].Effects[^1] - effects[5].Effects[0], 1e-12);
    }

    private static FormulaModel Fit(string kind)
    {
        ModelData data = kind == "additive" ? Formula.Parse("progression ~ s(bmi, 3, knots = 6) + lo(ltg, age) + factor(sex)").Bind(Diabetes)
            : Formula.Parse(kind == "spline" ? "progression ~ bmi" : "progression ~ bp | bmi + ltg").Bind(Diabetes);
        return new(kind switch
        {
            "spline" => data.FitSpline(),
            "additive" => data.FitAdditive().Model,
            _ => data.FitLocal(new() { Degree = 1, RobustIterations = 1, Surface = kind == "direct" ? LocalSurface.Direct : LocalSurface.Interpolated }),
        }, data.Design);
    }

    internal static byte[] Save(FormulaModel model)
    {
        var stream = new MemoryStream();
        model.Save(stream);
        return stream.ToArray();
    }

    private static IEnumerable<JsonArray> Lists(JsonNode? node) => node switch
    {
        JsonArray list => [list, .. list.SelectMany(Lists)],
        JsonObject parent => parent.SelectMany(entry => Lists(entry.Value)),
        _ => [],
    };
}
