using System.Globalization;
using Lariat.Data;
using Lariat.Numerics;

namespace Lariat.Service;

/// <summary>
/// A model that is refitted to the latest rows while requests run. Models are immutable, so a request reads one reference and takes no
/// lock; only refits queue, because they share a solver.
/// </summary>
internal sealed class RollingModel
{
    private const int WindowRows = 500;
    private const int FewestRows = 30;

    // A held-out loss multiplies four such numbers, and its standard error eight.
    private const double LargestValue = 1e30;

    private readonly Lock _refitting = new();
    private readonly ElasticNetSolver _solver;
    private readonly Folds _folds = Folds.Random(5);
    private readonly int _columns;
    private readonly bool _hasOneTarget;
    private readonly double[] _rows;
    private readonly double[] _targets = new double[WindowRows];
    private long _seen;
    private volatile Generation _current;

    public RollingModel(FormulaModel saved)
    {
        _hasOneTarget = ((saved.Model as CrossValidatedPath)?.Path ?? saved.Model)
            is not (CoxModel or MultinomialModel or MultiResponseModel or ElasticNetPath { Family: Family.Cox or Family.Multinomial or Family.MultiGaussian });
        RegressionModel? scorer = _hasOneTarget && saved.Model is CrossValidatedPath path ? path.Chosen() : saved.Model as RegressionModel;
        (_current, _columns) = (new(1, saved, scorer), saved.Model.Columns);
        _solver = new(new()
        {
            Family = scorer?.Family ?? Family.Gaussian,
            Link = scorer?.Link,
            Power = scorer?.Power,
            Theta = scorer?.Theta,
            Intercept = saved.Design.HasIntercept,
        });
        _rows = new double[WindowRows * _columns];
    }

    public Generation Current => _current;

    /// <summary>Scores rows of the model matrix.</summary>
    public Scores Score(double[]?[]? rows)
    {
        Generation current = _current;
        RegressionModel scorer = current.Scorer ?? throw new ArgumentException("This kind of model has no single score; post a table to /predict.");
        double[] values = Array.ConvertAll(Checked(rows), row => scorer.Predict(row));
        return values.All(double.IsFinite) ? new(current.Version, values) : throw new ArgumentException("A row is so large that its score overflows.");
    }

    /// <summary>Predicts a table by its column names, for any kind of model: one line a row.</summary>
    public string Predict(Table table)
    {
        IReadOnlyList<TableColumn> columns = _current.Saved.Predict(table).All[0].Columns;
        return string.Concat(Enumerable.Range(0, table.Rows).Select(row => string.Join(',', columns.Select(column => Cell(column.Numbers.Span[row]))) + "\n"));
    }

    /// <summary>
    /// Adds rows to the window and refits a cross-validated lasso. A request with a bad row is refused and changes nothing. A window
    /// that cannot be fitted keeps the old model but still takes the rows, so that whatever spoils it moves out in time.
    /// </summary>
    public Refit Observe(double[]?[]? rows, double[]? targets)
    {
        if (!_hasOneTarget) throw new ArgumentException("This kind of model cannot be refitted to one number a row.");
        double[][] given = Checked(rows);
        if (targets?.Length != given.Length) throw new ArgumentException($"targets must hold {given.Length} finite numbers, one a row.");
        for (int i = 0; i < given.Length; i++) CheckObservation(i, given[i], targets[i]);
        lock (_refitting)
        {
            for (int i = 0; i < given.Length; i++, _seen++)
            {
                given[i].CopyTo(_rows, _seen % WindowRows * _columns);
                _targets[_seen % WindowRows] = targets[i];
            }

            int count = (int)Math.Min(_seen, WindowRows);
            string? obstacle = count < FewestRows ? $"Refits start at {FewestRows} rows." : TryRefit(count);
            return new(_current.Version, count, obstacle is null, obstacle);
        }
    }

    private static string Cell(double value) => double.IsNaN(value) ? "NA" : value.ToString("R", CultureInfo.InvariantCulture);

    private void CheckObservation(int index, double[] row, double target)
    {
        (double least, double most) = _solver.Options.Family switch
        {
            Family.Gaussian => (-LargestValue, LargestValue),
            Family.Binomial or Family.QuasiBinomial => (0, 1),
            Family.Gamma or Family.InverseGaussian => (1 / LargestValue, LargestValue),
            _ => (0, LargestValue),
        };
        if (!(target >= least && target <= most))
            throw new ArgumentException(FormattableString.Invariant($"targets[{index}] must lie between {least} and {most}."));
        if (row.Any(value => Math.Abs(value) > LargestValue))
            throw new ArgumentException(FormattableString.Invariant($"rows[{index}] holds a number beyond {LargestValue}, which is too large to fit."));
    }

    /// <summary>Swaps the model, or returns why it could not.</summary>
    private string? TryRefit(int count)
    {
        try
        {
            CrossValidatedPathView fit = _solver.CrossValidate(MatrixView.RowMajor(_rows, count, _columns), _targets.AsSpan(0, count), _folds);
            if (!fit.Converged) return "The fit did not converge.";
            LinearModel chosen = fit.Path.At(fit.WithinOneStandardError);
            _current = new(_current.Version + 1, new(chosen, _current.Saved.Design), chosen);
            return null;
        }
        catch (ArgumentException refusal)
        {
            return refusal.Message;
        }
    }

    private double[][] Checked(double[]?[]? rows) => [.. (rows ?? throw new ArgumentException("rows is missing.")).Select((row, i) =>
        row?.Length == _columns && row.All(double.IsFinite) ? row : throw new ArgumentException($"rows[{i}] must hold {_columns} finite numbers."))];

    internal sealed record Generation(int Version, FormulaModel Saved, RegressionModel? Scorer)
    {
        /// <summary>Bound once, when it is first needed.</summary>
        public Lazy<Scorer<System.Text.Json.JsonElement>> Records { get; } = new(() => RecordScoring.Bind(Saved));
    }
}
