using System.Collections;

namespace Lariat.Data.Tests;

public class TypedRowsTests
{
    [Fact]
    public void TypedCellsKeepTheirValuesWhateverTheTextAroundThemLooksLike()
    {
        object?[][] rows =
        [
            ["price", "day", "count", "share", "note"],
            [1.234m, new DateOnly(2024, 3, 1), 7L, 0.5f, "1,5"],
            [2.5m, new DateOnly(2024, 3, 2), (byte)8, (Half)0.25, "2,25"],
            [DBNull.Value, new DateTime(2024, 3, 2, 12, 0, 0), 9u, null, "3,5"],
        ];
        Assert.Equal("price=1.234,2.5,NA day=19783,19784,19784.5 count=7,8,9 share=0.5,0.25,NA note=1.5,2.25,3.5", Table.FromRows(rows, "rows").Dump());
    }

    [Fact]
    public void OneBufferMayBeRefilledForEveryRow()
    {
        static IEnumerable<object?[]> Refilled()
        {
            object?[] buffer = ["x", "g"];
            yield return buffer;
            for (int i = 0; i < 150; i++)
            {
                (buffer[0], buffer[1]) = (i, $"g{i % 2}");
                yield return buffer;
            }
        }

        Assert.Equal(Enumerable.Range(0, 150).Select(i => (double)i), Table.FromRows(Refilled(), "rows")["x"].Numbers.ToArray());
    }

    [Fact]
    public void NoListThatAResultHandsOutCanBeChanged()
    {
        Table table = Table.Read(Reference.Diabetes);
        ModelData data = Formula.Parse("progression ~ bmi + bp + I(2 * bp) + factor(sex)").Bind(table);
        ModelData classes = Formula.Parse("sex ~ bmi").Bind(table, new() { Family = Family.Binomial });
        LinearFit fit = data.FitLeastSquares();
        Predictions predictions = new FormulaModel(fit.Model, data.Design).Predict(table);
        object[] results =
        [
            table, data, data.Design, classes.Design, fit, predictions, predictions.All[0], data.FitPath(new() { Alpha = 0.5 }),
            data.CrossValidatePath(Folds.Random(3), new() { Alpha = 0.5 }), RobustRegression.Fit(data.X, data.Y), Stepwise.Fit(data.X, data.Y),
            Subsets.Fit(data.X, data.Y), Collinearity.Diagnose(data.X), Additive.Fit(data.X, data.Y, [new SplineTerm(0, 3)]),
        ];
        var lists = (from result in results
                     from property in result.GetType().GetProperties()
                     where property.PropertyType.Name == "IReadOnlyList`1"
                     select (property.Name, List: property.GetValue(result))).ToArray();
        Assert.True(lists.Length > 12);
        Assert.All(lists, found => Assert.False(found.List is Array { Length: > 0 } or IList { IsReadOnly: false, Count: > 0 }, found.Name));
    }
}
