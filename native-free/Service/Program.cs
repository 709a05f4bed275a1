using System.Numerics;
using Lariat.Data;
using Lariat.Service;

const int LargestRequest = 1 << 20;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args);
builder.WebHost.UseUrls(builder.Configuration["urls"] ?? "http://127.0.0.1:5080");
builder.WebHost.ConfigureKestrel(server => server.Limits.MaxRequestBodySize = LargestRequest);
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);
builder.Services.ConfigureHttpJsonOptions(options => options.SerializerOptions.TypeInfoResolverChain.Insert(0, Messages.Default));

RollingModel model;
try
{
    model = new(FormulaModel.Load(builder.Configuration["model"] ?? throw new InputException("Give a saved model, with --model FILE.")));
}
catch (InputException refusal)
{
    Console.Error.WriteLine(refusal.Message);
    return 2;
}

WebApplication app = builder.Build();
app.MapGet("/status", () => new Status(model.Current.Version, model.Current.Saved.Design.ColumnNames, 64 * Vector<double>.Count));
app.MapPost("/score", (ScoreRequest request) => Answer(() => Results.Ok(model.Score(request.Rows))));
app.MapPost("/records", (RecordsRequest request) => Answer(() => Results.Ok(RecordScoring.Score(model.Current, request.Records))));
app.MapPost("/observe", (Observations request) => Answer(() => Results.Ok(model.Observe(request.Rows, request.Targets))));
app.MapPost("/predict", async (HttpRequest request) =>
{
    using var body = new MemoryStream();
    try
    {
        await request.Body.CopyToAsync(body);
    }
    catch (BadHttpRequestException refusal)
    {
        return Results.Text(refusal.Message, statusCode: refusal.StatusCode);
    }

    body.Position = 0;
    return Answer(() => Results.Text(model.Predict(Table.Read(body, "the request", new() { KeepEmptyRows = true }))));
});
await app.RunAsync();
return 0;

static IResult Answer(Func<IResult> work)
{
    try
    {
        return work();
    }
    catch (Exception refusal) when (refusal is ArgumentException or InputException)
    {
        return Results.Text(refusal.Message, statusCode: StatusCodes.Status400BadRequest);
    }
}
