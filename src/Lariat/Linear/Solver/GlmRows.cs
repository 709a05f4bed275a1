using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>The state of each row of a GLM, and the search along a step.</summary>
internal ref struct GlmRows
{
    private const int MostHalvings = 60;
    private const int MostExtensions = 3;
    private const int RunRows = 1024;

    private readonly Likelihood _likelihood;
    private readonly Span<double> _residuals;
    private readonly Span<double> _curvatures;
    private readonly Workspace _workspace;

    // The loss's downward slope and its curvature along the direction, and the size of its rounding error.
    private double _slope;
    private double _curvature;
    private double _noise;

    public GlmRows(Likelihood likelihood, Observations data, Workspace workspace)
    {
        (_likelihood, _workspace) = (likelihood, workspace);
        Y = data.Y;
        Weights = data.AllWeights(workspace);
        Links = workspace.Zeros(Y.Length);
        Direction = workspace.Zeros(Y.Length);
        _residuals = workspace.Doubles(Y.Length);
        _curvatures = workspace.Doubles(Y.Length);
        data.Offset.CopyTo(Links);
    }

    /// <summary>Half the deviance, up to a constant.</summary>
    public double Loss { get; private set; }

    /// <summary>What the rounding of the links alone makes a Newton step seem to gain.</summary>
    public readonly double Rounding => 1e-15 * _noise;

    public ReadOnlySpan<double> Y { get; }

    public ReadOnlySpan<double> Weights { get; }

    public Span<double> Links { get; }

    /// <summary>The change in each link for a whole step.</summary>
    public Span<double> Direction { get; }

    /// <inheritdoc cref="RowRun.Residuals"/>
    public readonly ReadOnlySpan<double> Residuals => _residuals;

    /// <summary>The working weights.</summary>
    public readonly ReadOnlySpan<double> Curvatures => _curvatures;

    /// <inheritdoc cref="RowRun.IsExpected"/>
    public bool IsExpected { get; set; }

    /// <summary>Moves the links by a multiple of the direction, whatever that does to the loss.</summary>
    public void Move(double length)
    {
        Evaluate(length);
        Vectors.AddScaled(length, Direction, Links);
    }

    /// <summary>
    /// Takes a Newton step and returns the multiple of it taken: halved until the loss falls, or lengthened while the loss is still
    /// falling steeply, which is far cheaper than the further Hessians that it saves.
    /// </summary>
    /// <param name="slope">The loss's downward slope along the direction, before the step.</param>
    public double Search(double slope)
    {
        double ceiling = Loss + _noise, length = 1;
        for (int halving = 0; !(Evaluate(length) <= ceiling) && length > 0; halving++) length = halving < MostHalvings ? length / 2 : 0;
        for (int extension = 0; extension < MostExtensions && length >= 1 && slope > _noise && _slope > 0.02 * slope; extension++)
        {
            double before = Loss, longer = length + Math.Min(_slope / _curvature, length);
            if (Evaluate(longer) <= before)
            {
                length = longer;
                continue;
            }

            Evaluate(length);
            break;
        }

        Vectors.AddScaled(length, Direction, Links);
        return length;
    }

    /// <summary>Takes a whole step if that clearly lowers the loss, and otherwise stays.</summary>
    public bool TryStep()
    {
        double floor = Loss - _noise;
        bool gains = Evaluate(1) < floor;
        Move(gains ? 1 : 0);
        return gains;
    }

    /// <summary>Whether the direction is negligible beside the links and their unit, in every row that has weight.</summary>
    [MethodImpl(Simd.Hot)]
    public readonly bool IsSettled(double unit)
    {
        for (int i = 0; i < Y.Length; i++)
        {
            if (Math.Abs(Direction[i]) > 1e-4 * (unit + Math.Abs(Links[i])) && Weights[i] > 0) return false;
        }

        return true;
    }

    private double Evaluate(double length)
    {
        using Workspace.Frame frame = _workspace.Enter();
        var lanes = new RowLanes(Y.Length, RunRows);
        MatrixSpan sums = _workspace.Matrix(4, lanes.Count);
        sums.Clear();
        lanes.Run(new RunJob(this, length, sums), _workspace);
        Span<double> total = RowLanes.Total(sums);
        (Loss, _slope, _curvature, _noise) = (total[0], total[1], total[2], 1e-13 * total[3]);
        return Loss;
    }

    private readonly ref struct RunJob(GlmRows rows, double length, MatrixSpan sums) : IRowJob
    {
        private readonly GlmRows _rows = rows;
        private readonly MatrixSpan _sums = sums;

        [MethodImpl(Simd.Hot)]
        public void Run(int lane, int top, int count, Workspace workspace)
        {
            Span<double> links = workspace.Doubles(count), sums = _sums.Column(lane);
            Span<double> residuals = _rows._residuals.Slice(top, count), curvatures = _rows._curvatures.Slice(top, count);
            ReadOnlySpan<double> direction = _rows.Direction.Slice(top, count);
            Vectors.AddScaled(length, direction, _rows.Links.Slice(top, count), links);
            var run = new RowRun(_rows.Y.Slice(top, count), _rows.Weights.Slice(top, count), links, residuals, curvatures) { IsExpected = _rows.IsExpected };
            double loss = _rows._likelihood.Evaluate(run);
            sums[0] += loss;
            sums[1] += Vectors.Dot(residuals, direction);
            sums[2] += Vectors.SquaresAbout(0, direction, curvatures);
            sums[3] += Math.Abs(loss) + Vectors.SquaresAbout(0, links, curvatures);
        }
    }
}
