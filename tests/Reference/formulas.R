# Writes formulas.json: R's model matrices for a small table. Run it from this folder.
set.seed(1)
d <- data.frame(y = round(runif(12, 1, 9), 1), a = round(runif(12, 1, 5), 1), b = round(runif(12, -3, 3), 1), f = rep(c("p", "q", "r"), 4),
                g = rep(c("no", "yes"), each = 6), k = rep(c(10, 2, 2, 33), 3))
formulas <- c("y ~ .", "y ~ . - k + a:b", "y ~ a * b * g", "y ~ f * g", "y ~ f:g", "y ~ f:a", "y ~ a + f:a", "y ~ -1 + a + f + g", "y ~ 0 + f:a + g",
              "y ~ f/a", "y ~ (f + g)/a", "y ~ (a + b + f)^2", "y ~ (a + b + g)^3 - a:b", "y ~ b:a + a", "y ~ a:b + a:b:f", "y ~ f - 1 + 1",
              "y ~ a:b + a:f", "y ~ (a + f):(b + g)", "y ~ (a + b) * (f + g)", "y ~ a:f - 1",
              "y ~ log(a) + sqrt(abs(b)) + exp(b/2) + log2(a) + log10(a)", "y ~ I(a^2) + I(-b^2 + 3 * (a - 1)) + I(2^-a)",
              "y ~ I(a > 3) + I(f == \"q\") + I(a > 2 & !(b <= 0) | k == 33)", "y ~ factor(k) * a", "y ~ a + offset(b)")
cases <- lapply(formulas, function(text) {
  m <- model.matrix(as.formula(text), d); kept <- colnames(m) != "(Intercept)"
  list(formula = text, intercept = !all(kept), names = I(colnames(m)[kept]), x = unname(m[, kept, drop = FALSE]))
})
jsonlite::write_json(list(csv = paste0(capture.output(write.csv(d, row.names = FALSE)), "\n", collapse = ""), cases = cases), "formulas.json",
                     digits = I(15), auto_unbox = TRUE)
