using System.Text.Json;

namespace Lariat.Data;

/// <summary>Stores a design with its terms expanded and coded, so that a later change to the formula rules cannot change a saved model.</summary>
internal static class DesignFormat
{
    private static readonly string[] FunctionsOfVersion1 =
        ["I", "factor", "as.factor", "log", "log2", "log10", "log1p", "exp", "sqrt", "abs",
            "sin", "cos", "c", "offset", "poly", "bs", "ns", "piecewise", "cut", "s", "lo"];

    /// <summary>Whether a reader of format version 1 would understand it.</summary>
    public static bool FitsVersion1(Design design) => design is { Numbered: null } or { Numbered.Omitted: [], HasIntercept: true, Offsets: [] }
        && !design.IsZeroBased
        && design.Expressions.SelectMany(expression => expression.Parts).All(part => part is not Learnt && FitsVersion1(part))
        && design.Formula.Predictors.Parts.Concat(design.Formula.Response?.Parts ?? []).All(CanBeParsedByVersion1)
        && (design.IsNumbered || !design.Variables.OfType<PolynomialSurface>().Any());

    public static void Write(Design design, Utf8JsonWriter json)
    {
        json.WriteString("formula", design.Formula.ToString());
        json.WriteTexts("classes", design.Classes);
        if (design.IsZeroBased) json.WriteBoolean("zeroBased", true);
        if (design.Stratification is { } strata) json.WriteObject("strata", () => strata.Write(json));
        if (design.Numbered is { } numbered)
        {
            json.WriteNumber("numberedColumns", numbered.Count);
            if (design is { Numbered.Omitted: [], HasIntercept: true, Offsets: [] }) return;
            json.WriteIntegers("omittedColumns", numbered.Omitted);
        }

        json.WriteBoolean("intercept", design.HasIntercept);
        json.WriteTexts("offsets", design.Offsets.Select(offset => offset.Text));
        WriteLessons(design, json);
        if (design.IsNumbered) return;
        if (design.Means is { } means) json.WriteReals("means", means);
        Dictionary<Variable, int> indices = design.Variables.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        json.WriteObjects("variables", design.Variables, variable =>
        {
            json.WriteString("expression", variable.Expression.Text);
            variable.Write(json);
        });
        json.WriteObjects("terms", design.Terms, term =>
        {
            json.WriteIntegers("variables", [.. term.Parts.Select(part => indices[part.Variable])]);
            json.WriteIntegers("withoutBaseline", [.. term.Parts.Where(part => part.DropsBaseline).Select(part => indices[part.Variable])]);
        });
    }

    public static Design Read(JsonElement json)
    {
        Design design = ReadColumns(json);
        design.IsZeroBased = json.Has("zeroBased") && json.Flag("zeroBased");
        return design;
    }

    private static Design ReadColumns(JsonElement json)
    {
        var formula = Formula.Parse(json.Text("formula"));
        string[] classes = json.Texts("classes");
        Strata? strata = json.Has("strata") ? Strata.Read(json.Child("strata")) : null;
        Dictionary<string, Lesson> lessons = json.Has("learnt") ? json.Items("learnt").ToDictionary(item => item.Text("expression"), ReadLesson) : [];
        if (json.Has("numberedColumns"))
        {
            int count = json.Integer("numberedColumns", 0, Limits.SparseColumns);
            if (!json.Has("omittedColumns")) return new(formula, new(count, [])) { Classes = classes };
            int[] omitted = [.. json.Integers("omittedColumns", count - 1).Distinct().Order()];
            return new(formula, new NumberedColumns(count, omitted), json.Flag("intercept"),
                Offsets(json, lessons))
            { Classes = classes, Stratification = strata };
        }

        Variable[] variables = Array.ConvertAll(json.Items("variables"), item => Variable.Read(item, lessons));
        Require.That(Array.TrueForAll(variables, variable => variable.Suffixes.Count > 0), $"A variable has no columns.");
        IEnumerable<(Variable, bool)[]> terms = json.Items("terms").Select(term =>
            term.Integers("variables", variables.Length - 1).Distinct().Select(index =>
                (variables[index], term.Integers("withoutBaseline").Contains(index))).ToArray());
        var design = new Design(formula, json.Flag("intercept"), Offsets(json, lessons), terms) { Classes = classes, Stratification = strata };
        design.Means = json.Has("means") ? json.Reals("means", design.Columns) : null;
        return design;
    }

    private static bool FitsVersion1(Expression part) =>
        part is not Call call || (FunctionsOfVersion1.Contains(call.Function) && call is not { Function: "factor" or "as.factor", Arguments.Count: > 1 });

    private static bool CanBeParsedByVersion1(Expression part) =>
        part is not Call { Package: not null } && (part is not Chain chain || chain.Rest[0].Sign[0] != '%');

    private static Expression[] Offsets(JsonElement json, Dictionary<string, Lesson> lessons) =>
        Array.ConvertAll(json.Texts("offsets"), text => Learning.Recall(Parser.ParseExpression(text), lessons));

    private static Lesson ReadLesson(JsonElement json) => new(json.Reals("numbers"), json.Has("levels") ? new(json.Texts("levels")) : null);

    private static void WriteLessons(Design design, Utf8JsonWriter json)
    {
        Learnt[] parts = [.. design.Expressions.SelectMany(expression => expression.Parts).OfType<Learnt>().DistinctBy(part => part.Text)];
        if (parts.Length == 0) return;
        json.WriteObjects("learnt", parts, part =>
        {
            json.WriteString("expression", part.Text);
            json.WriteReals("numbers", part.Lesson.Numbers);
            if (part.Lesson.Levels is { } index) json.WriteTexts("levels", index.Levels);
        });
    }
}
