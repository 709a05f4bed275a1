namespace Lariat.ML.Tests;

public class EstimatorTests
{
    private static readonly MLContext Context = new(seed: 1);
    private static readonly Visit[] Visits = Simulate(600);
    private static readonly IDataView Data = Context.Data.LoadFromEnumerable(Visits);

    // One-hot vectors of so many levels are sparse.
    private static readonly EstimatorChain<ColumnConcatenatingTransformer> Features = Context.Transforms.Categorical.OneHotEncoding("Sites", nameof(Visit.Site))
        .Append(Context.Transforms.Concatenate("Features", nameof(Visit.X), nameof(Visit.Z), "Sites"));

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Poisson)]
    public void AGlmPredictsWhatTheFormulaDoes(Family family)
    {
        var model = Features.Append(Context.Regression.Trainers.Glm(new() { Family = family }, nameof(Visit.Count), exampleWeightColumnName: nameof(Visit.Weight))).Fit(Data);
        ModelData data = Formula.Parse("Count ~ X + Z + Site").Bind(Data.ToLariatTable(), new() { Family = family, Weights = "Weight" });
        double[] expected = [.. new FormulaModel(data.FitGlm().Model, data.Design).Predict(Data.ToLariatTable()).Fit];

        Near.Equal(expected, Vectors.From(model.Transform(Data).GetColumn<float>("Score")), 1e-6);
        using PredictionEngine<Visit, Regressed> engine = Context.Model.CreatePredictionEngine<Visit, Regressed>(model);
        Near.Equal(expected[7], engine.Predict(Visits[7]).Score, 1e-6);
    }

    [Fact]
    public void AnElasticNetIsJudgedByTheEvaluatorsAndCrossValidated()
    {
        var pipeline = Features.Append(Context.BinaryClassification.Trainers.ElasticNet(labelColumnName: nameof(Visit.Bought)));
        CalibratedBinaryClassificationMetrics metrics = Context.BinaryClassification.Evaluate(pipeline.Fit(Data).Transform(Data), nameof(Visit.Bought));
        Assert.InRange(metrics.AreaUnderRocCurve, 0.8, 0.95);
        Assert.InRange(metrics.LogLossReduction, 0.2, 0.6);

        IEstimator<ITransformer> counts = Features.Append(Context.Regression.Trainers.ElasticNet(new() { Lambdas = [0.01] }, labelColumnName: nameof(Visit.Count)));
        Assert.All(Context.Regression.CrossValidate(Data, counts, 3, nameof(Visit.Count)), fold => Assert.InRange(fold.Metrics.RSquared, 0.4, 0.95));
    }

    [Fact]
    public void PredictedKeysMapBackToTheirLabels()
    {
        var training = Features.Append(Context.Transforms.Conversion.MapValueToKey("Label", nameof(Visit.Kind)))
            .Append(Context.MulticlassClassification.Trainers.ElasticNet(folds: Folds.Random(3)));
        Assert.InRange(Context.MulticlassClassification.Evaluate(training.Fit(Data).Transform(Data)).MicroAccuracy, 0.85, 1);

        ITransformer model = training.Append(Context.Transforms.Conversion.MapKeyToValue("PredictedLabel")).Fit(Data);
        using PredictionEngine<Visit, Classified> engine = Context.Model.CreatePredictionEngine<Visit, Classified>(model);
        Classified high = engine.Predict(new() { X = 3, Site = "s1" });
        Assert.Equal(("high", "low"), (high.PredictedLabel, engine.Predict(new() { X = -3, Site = "s1" }).PredictedLabel));
        Assert.Equal(1, high.Score.Sum(), 1e-6);
    }

    [Fact]
    public void AModelIsSavedBesideThePipelineAndScoresWithoutAllocating()
    {
        var steps = Features.Fit(Data);
        LariatTransformer fitted = Context.Regression.Trainers.ElasticNet(labelColumnName: nameof(Visit.Count)).Fit(steps.Transform(Data));
        Assert.True(fitted.Converged);
        Assert.Contains("FormulaModel", Assert.ThrowsAny<Exception>(() => Context.Model.Save(fitted, Data.Schema, new MemoryStream())).ToString());

        var file = new MemoryStream();
        new FormulaModel(fitted.Model).Save(file);
        var loaded = steps.Append(new LariatTransformer(FormulaModel.Load(new MemoryStream(file.ToArray())).Model));
        Assert.Equal(steps.Append(fitted).Transform(Data).GetColumn<float>("Score"), loaded.Transform(Data).GetColumn<float>("Score"));

        using PredictionEngine<Vector, Regressed> engine = Context.Model.CreatePredictionEngine<Vector, Regressed>(new LariatTransformer(LinearModel.Of(1, [2, 3])));
        (Vector row, Regressed scored) = (new() { Features = new(2, [1f, 1f]) }, new());
        Allocation.None(() => engine.Predict(row, ref scored));
        Assert.Equal(6, scored.Score);
    }

    [Fact]
    public void RowsWithAMissingValueArePassedOver()
    {
        var trainer = Context.Regression.Trainers.Glm(labelColumnName: nameof(Visit.Count));
        double[] Fit(IEnumerable<Visit> visits) => Context.Data.LoadFromEnumerable(visits) is var data
            ? [.. ((LinearModel)trainer.Fit(Context.Transforms.Concatenate("Features", nameof(Visit.X)).Fit(data).Transform(data)).Model).Coefficients] : [];
        Assert.Equal(Fit(Visits), Fit([new() { X = float.NaN }, .. Visits, new() { Count = float.NaN }]));
    }

    [Fact]
    public void WhatDoesNotSuitIsNamed()
    {
        IDataView prepared = Features.Fit(Data).Transform(Data);
        Assert.Contains("no label column 'Label'", Assert.Throws<InputException>(() => Context.Regression.Trainers.Glm().Fit(prepared)).Message);
        Assert.Contains("must be Boolean", Assert.Throws<InputException>(() => Context.BinaryClassification.Trainers.Glm(labelColumnName: "X").Fit(prepared)).Message);
        Assert.Contains("must be a vector", Assert.Throws<InputException>(() => Context.Regression.Trainers.Glm(null, "X", "Z").Fit(prepared)).Message);
        Assert.Contains("the model takes 1", Assert.Throws<InputException>(() => new LariatTransformer(LinearModel.Of(0, [1])).Transform(prepared)).Message);
        Assert.Throws<ArgumentException>(() => Context.Regression.Trainers.ElasticNet(new() { Family = Family.Binomial }));
    }

    private static Visit[] Simulate(int count)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, count).Select(_ => (X: random.Normal(), Z: random.Normal(), Site: random.Next(30))).Select(row => new Visit
        {
            X = (float)row.X,
            Z = (float)row.Z,
            Site = $"s{row.Site}",
            Weight = random.Next(1, 4),
            Count = (float)Math.Round(Math.Exp(1 + (0.5 * row.X) + (row.Site % 2 * 0.3) + (0.2 * random.Normal()))),
            Bought = row.X + random.Normal() > 0,
            Kind = (row.X + (0.1 * random.Normal())) switch { > 0.5 => "high", < -0.5 => "low", _ => "middle" },
        })];
    }

    private sealed class Visit
    {
        public float X { get; set; }

        public float Z { get; set; }

        public string Site { get; set; } = "";

        public float Weight { get; set; }

        public float Count { get; set; }

        public bool Bought { get; set; }

        public string Kind { get; set; } = "";
    }

    private sealed class Vector
    {
        [VectorType(2)]
        public VBuffer<float> Features { get; set; }
    }

    private sealed class Regressed
    {
        public float Score { get; set; }
    }

    private sealed class Classified
    {
        public string PredictedLabel { get; set; } = "";

        public float[] Score { get; set; } = [];
    }
}
