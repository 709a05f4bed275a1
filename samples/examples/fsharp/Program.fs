// Numbers and text become cells implicitly.
#nowarn "3391"

open Lariat
open Lariat.Data
open Lariat.Reports

type House = { Area: float; Town: string; Price: float }

let houses =
    [ for i in 1..60 ->
          let area, town = 40.0 + float (i * 37 % 90), [ "Bergen"; "Oslo"; "Molde" ][i % 3]
          { Area = area; Town = town; Price = 3.0 * area + (if town = "Oslo" then 100.0 else 0.0) + sin (float i) } ]

let data = Formula.Parse("Price ~ Area + Town").Bind(Table.FromRecords houses)
let fit = data.FitLeastSquares()
printfn "%O" (fit.ToReport data)

let scorer = FormulaModel(fit.Model, data.Design).CreateScorer [| "Area"; "Town" |]
let row: Cell array = [| 80.0; "Oslo" |]
printfn "80 square metres in Oslo cost %.0f" (scorer.Score row)
