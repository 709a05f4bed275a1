using Microsoft.Data.Analysis;

namespace Lariat.ML.Tests;

public class DataViewTests
{
    [Fact]
    public void ADataFramesNullsAreMissingAndItsTextStaysText()
    {
        var frame = new DataFrame(
            new Int32DataFrameColumn("n", [1, null]), new StringDataFrameColumn("zip", ["01", null]), new BooleanDataFrameColumn("b", [null, true]),
            new DateTimeDataFrameColumn("day", [new DateTime(1970, 1, 3), null]));
        Assert.Equal("n=1,NA zip=01,NA b=NA,TRUE day=2,NA", Dump(frame.ToLariatTable()));

    }

    [Fact]
    public void KeysAreLabelsAndVectorsAreSpreadOut()
    {
        var context = new MLContext();
        IDataView data = context.Data.LoadFromEnumerable([new Row { Size = 1.5f, Town = "Oslo" }, new Row { Size = float.NaN, Town = "" }, new Row { Town = "Bergen" }]);
        IDataView view = context.Transforms.Categorical.OneHotEncoding("Is", "Town").Append(context.Transforms.Conversion.MapValueToKey("Town")).Fit(data).Transform(data);
        Assert.Equal("Size=1.5,NA,0 Town=Oslo,NA,Bergen Is.Oslo=1,0,0 Is.Bergen=0,0,1", Dump(view.ToLariatTable()));
    }

    private static string Dump(Table table) =>
        string.Join(' ', table.Columns.Select(column => $"{column.Name}={string.Join(',', Enumerable.Range(0, table.Rows).Select(row => column.Text(row) ?? "NA"))}"));

    private sealed class Row
    {
        public float Size { get; set; }

        public string Town { get; set; } = "";
    }
}
