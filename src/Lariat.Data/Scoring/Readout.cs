namespace Lariat.Data;

/// <summary>A row of a design as a scorer has made it.</summary>
internal readonly ref struct EncodedRow(Span<int> columns, Span<double> values, double offset, int stratum)
{
    public Span<int> Columns { get; } = columns;

    public Span<double> Values { get; } = values;

    public double Offset { get; } = offset;

    public int Stratum { get; } = stratum;

    public double Link(RegressionModel model) => model.PredictEntries(Columns, Values) + Offset;
}

/// <summary>What a scorer gives for a row, in the bits that <see cref="Predictor"/> gives for a table.</summary>
internal sealed record Readout(string[] Names, Readout.Writer Write)
{
    private static readonly string[] Single = ["fit"];

    public delegate void Writer(in EncodedRow row, Span<double> outputs);

    /// <summary>Set where the one output is the mean of one linear predictor, which can be summed as the row is made.</summary>
    public LinearModel? Linear { get; private init; }

    /// <summary>What turns that link into the output; null if it is the output.</summary>
    public Likelihood? Scale { get; private init; }

    /// <param name="model">One that has been chosen.</param>
    /// <param name="names">Those of its several outputs, if it has several.</param>
    /// <param name="options">What is asked for.</param>
    public static Readout Of(Model model, string[] names, PredictOptions options)
    {
        Require.That(options is { StandardErrors: false, Interval: PredictionInterval.None, Type: not PredictionType.Terms },
            $"A scorer gives no standard errors, intervals or parts by term; FormulaModel.Predict does.");
        Require.That(options.Type != PredictionType.Class || model is MultinomialModel or RegressionModel { Likelihood.IsBinary: true },
            $"Only a binomial or multinomial model predicts classes.");
        return model switch
        {
            MultinomialModel classes => OfClasses(classes.Classes.ToArray(), names, options.Type),
            MultiResponseModel several => new(names, Links(several.Responses.ToArray())),
            PrincipalComponents pca => new(names, (in row, outputs) => pca.ScoreEntries(row.Columns, row.Values, outputs)),
            SplineModel spline when options.Derivative != 0 => OfDerivative(spline, options.Derivative),
            _ => OfSingle((RegressionModel)model, options),
        };
    }

    private static Writer Links(LinearModel[] models) => (in row, outputs) =>
    {
        for (int k = 0; k < models.Length; k++) outputs[k] = row.Link(models[k]);
    };

    private static Readout OfClasses(LinearModel[] classes, string[] names, PredictionType type)
    {
        Writer links = Links(classes);
        if (type == PredictionType.Link) return new(names, links);
        if (type == PredictionType.Class) return new(Single, (in row, outputs) => outputs[0] = Likeliest(classes, row));
        return new(names, (in row, outputs) =>
        {
            links(row, outputs);
            Multinomial.Softmax(outputs);
        });
    }

    private static int Likeliest(LinearModel[] classes, in EncodedRow row)
    {
        (int best, double largest) = (0, double.NegativeInfinity);
        for (int k = 0; k < classes.Length; k++)
        {
            double link = row.Link(classes[k]);
            if (link > largest) (best, largest) = (k, link);
        }

        return best;
    }

    private static Readout OfDerivative(SplineModel spline, int derivative)
    {
        Require.That(derivative is 1 or 2, $"The derivative is {derivative}, but must be 0, 1 or 2.");
        return new(Single, (in row, outputs) => outputs[0] = spline.Evaluate(row.Values[0], derivative));
    }

    private static Readout OfSingle(RegressionModel model, PredictOptions options)
    {
        if (options.Type == PredictionType.Survival) return OfSurvival(Predictor.WithBaseline(model), [.. options.Times!]);
        if (options.Type == PredictionType.Class)
        {
            double even = model.Likelihood.LinkOf(0.5);
            return new(Single, (in row, outputs) => outputs[0] = row.Link(model) > even ? 1 : 0);
        }

        Likelihood scale = options.Type == PredictionType.Link ? Likelihood.Gaussian : model.Likelihood;
        return new(Single, (in row, outputs) => outputs[0] = scale.Mean(row.Link(model)))
        {
            Linear = model as LinearModel,
            Scale = scale.Link == Link.Identity ? null : scale,
        };
    }

    private static Readout OfSurvival(CoxModel cox, double[] times) => new(Array.ConvertAll(times, Require.Spell), (in row, outputs) =>
    {
        double link = row.Link(cox);
        for (int k = 0; k < times.Length; k++) outputs[k] = Math.Exp(-cox.CumulativeHazard(link, times[k], row.Stratum));
    });
}
