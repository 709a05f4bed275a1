namespace Lariat;

/// <summary>The data arguments of a fit. Weights and offsets that are left out are empty.</summary>
internal readonly ref struct Observations(ColumnMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset)
{
    public ColumnMatrix X { get; } = x ?? throw new ArgumentNullException(nameof(x));

    public ReadOnlySpan<double> Y { get; } = y;

    public ReadOnlySpan<double> Weights { get; } = weights;

    public ReadOnlySpan<double> Offset { get; } = offset;

    /// <summary>The response of a Cox model, whose status is then <see cref="Y"/>.</summary>
    public SurvivalTimes? Survival { get; private init; }

    /// <summary>The number of responses, which <see cref="Y"/> holds one after another.</summary>
    public int Responses { get; init; } = 1;

    /// <summary>The number of rows of positive weight.</summary>
    public long WeightedRows => X.Rows - Weights.Count(0.0);

    public static Observations Of(ColumnMatrix x, SurvivalTimes y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset) =>
        new(x, (y ?? throw new ArgumentNullException(nameof(y))).Status.Span, weights, offset) { Survival = y };

    /// <summary>Copies the responses, one a column, to the workspace's current scope.</summary>
    public static Observations Of(ColumnMatrix x, MatrixView y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset, Workspace workspace)
    {
        ArgumentNullException.ThrowIfNull(x);
        Check.That(y.Rows == x.Rows && y.Columns > 0, nameof(y), $"y is {y.Rows} × {y.Columns}, but must have {x.Rows} rows and at least one column.");
        Span<double> responses = workspace.Doubles(checked(y.Rows * y.Columns));
        y.CopyTo(MatrixSpan.ColumnMajor(responses, y.Rows, y.Columns));
        int bad = Vectors.IndexOfNonFinite(responses);
        Check.That(bad < 0, nameof(y), $"y[{bad % y.Rows}, {bad / y.Rows}] is {responses[bad]}, but must be finite.");
        return new(x, responses, weights, offset) { Responses = y.Columns };
    }

    /// <inheritdoc cref="Check.Observations"/>
    public void Validate()
    {
        Survival?.Validate(X.Rows);
        Check.Observations(X.Rows, Responses == 1 ? Y : Y[..X.Rows], Weights, Offset);
        Check.That(Survival is null || (Weights.IsEmpty ? Y.Contains(1) : Vectors.Dot(Y, Weights) > 0), "y",
            $"There are no events, so there is nothing to fit.");
    }

    /// <summary>The response less the offset, in the workspace's current scope if there is one.</summary>
    public ReadOnlySpan<double> LessOffset(Workspace workspace)
    {
        if (Offset.IsEmpty) return Y;
        Span<double> difference = workspace.Doubles(Y.Length);
        Vectors.AddScaled(-1, Offset, Y, difference);
        return difference;
    }

    /// <summary>The weights, written out as ones in the workspace's current scope if there are none.</summary>
    public ReadOnlySpan<double> AllWeights(Workspace workspace)
    {
        if (!Weights.IsEmpty) return Weights;
        Span<double> ones = workspace.Doubles(Y.Length);
        ones.Fill(1);
        return ones;
    }
}
