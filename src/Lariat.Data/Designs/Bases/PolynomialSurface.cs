using System.Text.Json;

namespace Lariat.Data;

/// <summary>The products of each variable's polynomials whose degrees sum to no more than the one given, named by those degrees, as in <c>1.0</c>.</summary>
internal sealed class PolynomialSurface : Variable
{
    private const int MostMargins = 20;

    private readonly Variable[] _margins;
    private readonly int _degree;

    // For each column, the degree in each variable. The first variable's changes fastest.
    private readonly int[][] _powers;

    public PolynomialSurface(Call call, Variable[] margins) : base(call)
    {
        (_margins, _degree) = (margins, margins[0].Suffixes.Count);
        Require.That(margins.Length <= MostMargins, $"{call} has more than the limit of {MostMargins} variables.");
        List<int[]> powers = [[]];
        foreach (Variable _ in margins)
        {
            powers = [.. Enumerable.Range(0, _degree + 1)
                .SelectMany(own => powers.Where(earlier => earlier.Sum() + own <= _degree).Select(earlier => (int[])[.. earlier, own]))];
            Require.That(powers.Count <= Limits.BasisColumns + 1, $"{call} has more than the limit of {Limits.BasisColumns:N0} columns.");
        }

        _powers = [.. powers.Skip(1)];
        Suffixes = Array.ConvertAll(_powers, own => string.Join('.', own));
    }

    public override IReadOnlyList<string> Suffixes { get; }

    public override bool DependsOnRows => _margins.Any(margin => margin.DependsOnRows);

    public override Func<int, ReadOnlyMemory<double>> Columns(Evaluator data)
    {
        Func<int, ReadOnlyMemory<double>>[] margins = Array.ConvertAll(_margins, margin => margin.Columns(data));
        return column =>
        {
            double[] product = [.. Enumerable.Repeat(1.0, data.Rows)];
            foreach ((int margin, int power) in _powers[column].Index().Where(entry => entry.Item > 0))
                Vectors.Multiply(product, margins[margin](power - 1).Span, product);
            return product;
        };
    }

    public override RowWriter Compile(RowCompiler compiler)
    {
        RowWriter[] margins = Array.ConvertAll(_margins, margin => margin.Compile(compiler));
        return (row, values) =>
        {
            Span<double> own = stackalloc double[_degree];
            values.Fill(1);
            for (int margin = 0; margin < margins.Length; margin++)
            {
                margins[margin](row, own);
                for (int j = 0; j < values.Length; j++) values[j] *= _powers[j][margin] is > 0 and int power ? own[power - 1] : 1;
            }
        };
    }

    public override void Write(Utf8JsonWriter json) => json.WriteObjects("margins", _margins, margin => margin.Write(json));
}
