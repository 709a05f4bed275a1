using System.Text.Json;

namespace Lariat.Data;

/// <summary>Stores a design with its terms expanded and coded, so that a later change to the formula rules cannot change a saved model.</summary>
internal static class DesignFormat
{
    /// <summary>Whether a reader of format version 1 would understand it.</summary>
    public static bool FitsVersion1(Design design) => design is { Numbered: null } or { Numbered.Omitted: [], HasIntercept: true, Offsets: [] };

    public static void Write(Design design, Utf8JsonWriter json)
    {
        json.WriteString("formula", design.Formula.ToString());
        json.WriteTexts("classes", design.Classes);
        if (design.Stratification is { } strata) json.WriteObject("strata", () => strata.Write(json));
        if (design.Numbered is { } numbered)
        {
            json.WriteNumber("numberedColumns", numbered.Count);
            if (FitsVersion1(design)) return;
            json.WriteIntegers("omittedColumns", numbered.Omitted);
        }

        json.WriteBoolean("intercept", design.HasIntercept);
        json.WriteTexts("offsets", design.Offsets.Select(offset => offset.Text));
        if (design.IsNumbered) return;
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
        var formula = Formula.Parse(json.Text("formula"));
        string[] classes = json.Texts("classes");
        Strata? strata = json.Has("strata") ? Strata.Read(json.Child("strata")) : null;
        if (json.Has("numberedColumns"))
        {
            int count = json.Integer("numberedColumns", 0, Limits.SparseColumns);
            if (!json.Has("omittedColumns")) return new(formula, new(count, [])) { Classes = classes };
            int[] omitted = [.. json.Integers("omittedColumns", count - 1).Distinct().Order()];
            return new(formula, new NumberedColumns(count, omitted), json.Flag("intercept"), Offsets(json)) { Classes = classes, Stratification = strata };
        }

        Variable[] variables = Array.ConvertAll(json.Items("variables"), Variable.Read);
        Require.That(Array.TrueForAll(variables, variable => variable.Suffixes.Count > 0), $"A variable has no columns.");
        IEnumerable<(Variable, bool)[]> terms = json.Items("terms").Select(term =>
            term.Integers("variables", variables.Length - 1).Distinct().Select(index =>
                (variables[index], term.Integers("withoutBaseline").Contains(index))).ToArray());
        return new(formula, json.Flag("intercept"), Offsets(json), terms) { Classes = classes, Stratification = strata };
    }

    private static Expression[] Offsets(JsonElement json) => Array.ConvertAll(json.Texts("offsets"), Parser.ParseExpression);
}
