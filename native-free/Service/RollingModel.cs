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

    private readonly Lock _refitting = new();
    private readonly ElasticNetSolver _solver;
    private readonly Folds _folds = Folds.Random(5);
    private readonly int _columns;
    private (double[] Rows, double[] Targets, long Seen) _window;
    private (double[] Rows, double[] Targets, long Seen) _trial;
    private volatile Generation _current;

    public RollingModel(FormulaModel saved)
    {
        RegressionModel? scorer = saved.Model is CrossValidatedPath { Path.Family: not Family.Multinomial } path
            ? path.AtOneStandardError() : saved.Model as RegressionModel;
        (_current, _columns) = (new(1, saved, scorer), saved.Model.Columns);
        _solver = new(new() { Family = scorer?.Family ?? Family.Gaussian, Intercept = saved.Design.HasIntercept });
        _window = (new double[WindowRows * _columns], new double[WindowRows], 0);
        _trial = (new double[WindowRows * _columns], new double[WindowRows], 0);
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

    /// <summary>Adds rows to the window and refits a cross-validated lasso. Rows that cannot be fitted are refused and change nothing.</summary>
    public Refit Observe(double[]?[]? rows, double[]? targets)
    {
        double[][] given = Checked(rows);
        if (targets?.Length != given.Length || !targets.All(double.IsFinite))
            throw new ArgumentException($"targets must hold {given.Length} finite numbers, one a row.");
        lock (_refitting)
        {
            _window.Rows.CopyTo(_trial.Rows, 0);
            _window.Targets.CopyTo(_trial.Targets, 0);
            _trial.Seen = _window.Seen;
            for (int i = 0; i < given.Length; i++, _trial.Seen++)
            {
                given[i].CopyTo(_trial.Rows, _trial.Seen % WindowRows * _columns);
                _trial.Targets[_trial.Seen % WindowRows] = targets[i];
            }

            int count = (int)Math.Min(_trial.Seen, WindowRows);
            bool swapped = count >= FewestRows && TryRefit(count);
            (_window, _trial) = (_trial, _window);
            return new(_current.Version, count, swapped);
        }
    }

    private static string Cell(double value) => double.IsNaN(value) ? "NA" : value.ToString("R", CultureInfo.InvariantCulture);

    private bool TryRefit(int count)
    {
        CrossValidatedPathView fit = _solver.CrossValidate(MatrixView.RowMajor(_trial.Rows, count, _columns), _trial.Targets.AsSpan(0, count), _folds);
        if (!fit.Converged) return false;
        LinearModel chosen = fit.Path.At(fit.WithinOneStandardError);
        _current = new(_current.Version + 1, new(chosen, _current.Saved.Design), chosen);
        return true;
    }

    private double[][] Checked(double[]?[]? rows) => [.. (rows ?? throw new ArgumentException("rows is missing.")).Select((row, i) =>
        row?.Length == _columns && row.All(double.IsFinite) ? row : throw new ArgumentException($"rows[{i}] must hold {_columns} finite numbers."))];

    internal sealed record Generation(int Version, FormulaModel Saved, RegressionModel? Scorer);
}
