using System.Text.Json;
using static Lariat.Data.Tests.SmoothingFitsTests;

namespace Lariat.Data.Tests;

/// <summary>mgcv's terms in formulas.</summary>
public class SmoothTermTests
{
    private static readonly JsonElement R = Reference.Load("additive");
    private static readonly Table Data = TableAt("data"), New = TableAt("new");
    private static readonly PredictOptions Links = new() { Type = PredictionType.Link, StandardErrors = true };

    [Theory]
    [InlineData("curves", "y ~ s(x, k = 8, bs = 'cr') + s(z, k = 3, bs = 'ps')")]
    [InlineData("cyclic", "y ~ s(hour, k = 7, bs = 'cc')")]
    [InlineData("period", "y ~ s(hour, k = 7, bs = 'cc', knots = c(0, 24))")]
    [InlineData("byFactor", "y ~ g + s(x, k = 6, by = g)")]
    [InlineData("byFactorAlone", "y ~ s(x, k = 6, by = g)")]
    [InlineData("byNumber", "y ~ z + s(x, k = 6, by = z)")]
    [InlineData("cyclicByNumber", "y ~ s(hour, k = 6, bs = 'cc', by = z)")]
    [InlineData("tensor", "y ~ te(x, z, k = c(5, 6))")]
    [InlineData("cyclicTensor", "y ~ te(x, hour, k = 5, bs = c('cr', 'cc'))")]
    [InlineData("tensorByFactor", "y ~ g + te(x, z, k = 4, by = g)")]
    [InlineData("plate", "y ~ s(x, z, k = 36)")]
    [InlineData("random", "y ~ s(x, k = 6) + s(site, bs = 're')")]
    [InlineData("slopes", "y ~ z + s(site, bs = 're') + s(z, site, bs = 're')")]
    [InlineData("slopes", "y ~ z + s(site, bs = 're') + s(site, bs = 're', by = z)")]
    [InlineData("besideFactor", "y ~ site + te(x, z, k = 4) + s(g, bs = 're')")]
    [InlineData("weighted", "y ~ te(x, z, k = 4) + s(site, bs = 're')")]
    [InlineData("poisson", "count ~ te(x, z, k = 4) + s(site, bs = 're')", Family.Poisson)]
    [InlineData("binomial", "event ~ g + s(x, k = 5, by = g) + s(site, bs = 're')", Family.Binomial)]
    [InlineData("gamma", "size ~ s(hour, k = 6, bs = 'cc') + s(site, bs = 're')", Family.Gamma)]
    public void ASavedFitIsMgcvs(string name, string formula, Family family = Family.Gaussian)
    {
        ModelData data = Formula.Parse(formula).Bind(Data, new() { Family = family, Weights = name == "weighted" ? "w" : null });
        AdditiveFit fit = data.FitAdditive(new() { Link = family == Family.Gamma ? Link.Log : null });
        Assert.True(fit.Converged);
        Near.Equal(R.Number($"{name}.deviance"), fit.Deviance, 1e-5);
        Near.Equal(R.Number($"{name}.df"), fit.DegreesOfFreedom, 1e-4);
        Predictions predicted = FormulaModel.Load(new MemoryStream(Save(new(fit.Model, data.Design)))).Predict(New, Links);
        Near.Equal(R.Numbers($"{name}.link"), predicted.Fit, 1e-4);
        Near.Each(R.Numbers($"{name}.se"), predicted.StandardError, 1e-3);
    }

    [Fact]
    public void AnIsotropicSurfaceIsWithinAStandardErrorOfMgcvsThinPlate()
    {
        double[] ours = Model("y ~ s(x, z, k = 36)").Predict(New).Fit.ToArray(), theirs = R.Numbers("thinPlate.link"), errors = R.Numbers("thinPlate.se");
        for (int i = 0; i < ours.Length; i++) Assert.InRange(ours[i] - theirs[i], -errors[i], errors[i]);
    }

    [Fact]
    public void EffectsAreCentredAsMgcvsAre()
    {
        AdditiveModel model = Formula.Parse("y ~ g + s(x, k = 6, by = g) + te(z, hour, k = 5)").Bind(Data).FitAdditive().Model;
        (double[] x, double[] z, double[] hour, string[] g) = (R.Numbers("new.x"), R.Numbers("new.z"), R.Numbers("new.hour"), R.At("new").Texts("g"));
        Near.Equal(R.Numbers("effects.byFactor"), [.. x.Select((value, i) => model.PartialEffect(1, [value, g[i][0] - 'a']).Effect)], 1e-4);
        Near.Equal(R.Numbers("effects.tensor"), [.. z.Select((value, i) => model.PartialEffect(2, [value, hour[i]]).Effect)], 1e-4);
    }

    [Fact]
    public void ARandomEffectHasMgcvsDeviation() => Near.Equal(R.Number("random.deviation"),
        Formula.Parse("y ~ s(x, k = 6) + s(site, bs = 're')").Bind(Data).FitAdditive().Terms[1].StandardDeviation!.Value, 1e-4);

    [Fact]
    public void AnUnseenLevelHasNoRandomEffectButNoCurve()
    {
        Table unseen = Csv.Read("x,site\n0.5,elsewhere\n");
        AdditiveFit fit = Formula.Parse("y ~ s(site, bs = 're')").Bind(Data).FitAdditive();
        Assert.Equal([fit.Table[0].Estimate], Model("y ~ s(site, bs = 're')").Predict(unseen).Fit);
        Csv.Refused("a level that the model never saw", () => Model("y ~ s(x, k = 3, by = site)").Predict(unseen));
    }

    [Fact]
    public void AScorerGivesThePredictionsWithoutAllocating()
    {
        FormulaModel model = Model("y ~ s(scale(x), k = 4, by = g) + te(x, hour, k = 4, bs = c('cr', 'cc')) + s(z, site, bs = 're')");
        Scorer scorer = model.CreateScorer(["x", "g", "hour", "z", "site"]);
        Cell[] known = [0.3, "b", 30, 1.5, "s07"], unseen = [0.3, "c", 5, 1.5, "elsewhere"];
        Assert.Equal(model.Predict(Csv.Read("x,g,hour,z,site\n0.3,b,30,1.5,s07\n0.3,c,5,1.5,elsewhere\n")).Fit, [scorer.Score(known), scorer.Score(unseen)]);
        Allocation.None(() => _ = scorer.Score(known) + scorer.Score(unseen));
    }

    [Fact]
    public void AFoldKeepsTheLevelsWhileItLearnsAScaleAgain()
    {
        double Error(string x) => Formula.Parse($"y ~ s({x}, k = 4, by = g)").Bind(Data).CrossValidateAdditive(Folds.Random(3)).Mean[0];
        Near.Equal(Error("x"), Error("scale(x)"), 1e-6);
    }

    [Fact]
    public void ALogicalByMultiplies() =>
        Assert.Equal(Model("y ~ s(x, by = I(1 * (z > 1)))").Predict(New).Fit, Model("y ~ s(x, by = z > 1)").Predict(New).Fit);

    [Theory]
    [InlineData("y ~ s(x) + lo(z)", 1)]
    [InlineData("y ~ s(x, bs = 'cr')", 2)]
    [InlineData("y ~ s(x, k = 5)", 2)]
    [InlineData("y ~ s(x, z, k = 9)", 2)]
    public void AFileSaysTheOldestVersionThatReadsIt(string formula, int version) =>
        Assert.Equal(version, JsonDocument.Parse(Save(Model(formula))).RootElement.Number("version"));

    [Fact]
    public void ACyclicModelWithoutAFormulaNeedsVersion2()
    {
        AdditiveModel model = Formula.Parse("y ~ s(x, bs = 'cc')").Bind(Data).FitAdditive().Model;
        Assert.Equal(2, JsonDocument.Parse(Save(new(model))).RootElement.Number("version"));
    }

    [Fact]
    public void EveryTermHasItsEffects()
    {
        ModelData data = Formula.Parse("y ~ s(x, k = 5, by = g) + s(hour, bs = 'cc', by = z) + s(site, bs = 're') + te(x, z, k = 4)").Bind(Data);
        AdditiveModel model = data.FitAdditive().Model;
        IReadOnlyList<TermEffect> effects = data.PartialEffects(model);
        Assert.Equal(["x", "x", "x", "hour", "site", "x", "x", "x"], effects.Select(effect => effect.Variable));
        Assert.Equal(["g = a", "g = b", "g = c", "z = 1", null], effects.Take(5).Select(effect => effect.Slice));
        Assert.Equal(model.PartialEffect(0, [effects[1].Points[7], 1]), (effects[1].Effects[7], effects[1].StandardErrors[7]));
        Assert.Equal(("s04", model.PartialEffect(2, [3]).Effect), (effects[4].Levels![3], effects[4].Effects[3]));

        TermSurface surface = Assert.Single(data.PartialSurfaces(model));
        Assert.Equal(("x", "z"), (surface.XVariable, surface.YVariable));
        Assert.Equal(model.PartialEffect(3, [surface.X[10], surface.Y[20]]).Effect, surface.Effects[10][20]);
    }

    [Fact]
    public void ASurfaceIsBlankFarFromTheData()
    {
        ModelData data = Formula.Parse("y ~ te(x, I(x + z / 10), k = 4)").Bind(Data);
        TermSurface surface = data.PartialSurfaces(data.FitAdditive().Model)[0];
        Assert.Equal((true, false), (double.IsNaN(surface.Effects[0][^1]), double.IsNaN(surface.Effects[20][20])));
    }

    [Theory]
    [InlineData("s(x, bs = 'fs')", "must be one of \"cr\"")]
    [InlineData("s(x, k = 2.5)", "k must be a whole number")]
    [InlineData("s(x, k = c(4, 5))", "k must be a whole number")]
    [InlineData("s(x, k = 2)", "must be from 3")]
    [InlineData("s(hour, k = 30)", "24 distinct values, too few for k = 30")]
    [InlineData("te(x, hour, k = 30)", "The second variable of te(x, hour, k = 30)")]
    [InlineData("s(x, 4, by = g)", "df cannot be given")]
    [InlineData("s(x, by = 'g')", "without quotes")]
    [InlineData("s(x, m = 1)", "'m' is unknown")]
    [InlineData("s(x, k = 5, knots = 7)", "give the number of knots as k")]
    [InlineData("s(hour, bs = 'cc', knots = c(1, 24))", "outside its period")]
    [InlineData("s(x, z, bs = 'cc')", "use a tensor product")]
    [InlineData("te(x, x)", "the same variable twice")]
    [InlineData("te(x, z, hour)", "has 3 variables")]
    [InlineData("te(x, g)", "g needs numbers")]
    [InlineData("s(hour, bs = 're')", "write factor(hour)")]
    [InlineData("s(g, site, bs = 're')", "two factors")]
    [InlineData("s(g, bs = 're', k = 3)", "has no k")]
    [InlineData("te(x, g, bs = c('cr', 're'))", "cannot be a margin")]
    [InlineData("te(x, z, k = 30, by = site)", "coefficients in all")]
    public void MistakesAreExplained(string term, string cause)
    {
        Exception? refusal = Record.Exception(() => Model($"y ~ {term}"));
        Assert.True(refusal is InputException or ArgumentException, $"{refusal}");
        Assert.Contains(cause, refusal.Message);
    }

    private static FormulaModel Model(string formula)
    {
        ModelData data = Formula.Parse(formula).Bind(Data);
        return new(data.FitAdditive().Model, data.Design);
    }

    private static Table TableAt(string key) => new([.. R.At(key).EnumerateObject().Select(column => column.Value[0].ValueKind == JsonValueKind.String
        ? TableColumn.OfText(column.Name, R.At(key).Texts(column.Name)) : TableColumn.OfNumbers(column.Name, R.At(key).Numbers(column.Name)))]);
}
