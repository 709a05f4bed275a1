# Writes formulas.json: R's model matrices for a small table. Run it from this folder.
set.seed(1)
d <- data.frame(y = round(runif(12, 1, 9), 1), a = round(runif(12, 1, 5), 1), b = round(runif(12, -3, 3), 1), f = rep(c("p", "q", "r"), 4),
                g = rep(c("no", "yes"), each = 6), k = rep(c(10, 2, 2, 33), 3))
formulas <- c("y ~ .", "y ~ . - k + a:b", "y ~ a * b * g", "y ~ f * g", "y ~ f:g", "y ~ f:a", "y ~ a + f:a", "y ~ -1 + a + f + g", "y ~ 0 + f:a + g",
              "y ~ f/a", "y ~ (f + g)/a", "y ~ (a + b + f)^2", "y ~ (a + b + g)^3 - a:b", "y ~ b:a + a", "y ~ a:b + a:b:f", "y ~ f - 1 + 1",
              "y ~ a:b + a:f", "y ~ (a + f):(b + g)", "y ~ (a + b) * (f + g)", "y ~ a:f - 1",
              "y ~ log(a) + sqrt(abs(b)) + exp(b/2) + log2(a) + log10(a)", "y ~ I(a^2) + I(-b^2 + 3 * (a - 1)) + I(2^-a)",
              "y ~ I(a > 3) + I(f == \"q\") + I(a > 2 & !(b <= 0) | k == 33)", "y ~ factor(k) * a", "y ~ a + offset(b)",
              "y ~ scale(a) + scale(b, center = FALSE) + scale(k, scale = F) + I((a - median(a))/sd(b) + mean(k) * max(b) - min(a))",
              "y ~ relevel(factor(f), ref = \"q\") * a + relevel(as.factor(k), 3) + factor(g, levels = c(\"yes\", \"no\"))",
              "y ~ as.numeric(factor(f)) + as.numeric(a > 3) + as.integer(factor(k)) + as.integer(b)",
              "y ~ sin(pi * a) + ifelse(b > 0, sqrt(abs(b)), -1) + pmin(a, 3, k) + pmax(b, 0) + ifelse(k > 5, \"many\", f)",
              "y ~ floor(b) + ceiling(b) + round(5 * b) + round(b/2, 1) + round(37 * k, -1) + I(b%%0.75) + I(b%/%2) + I(-k%%4 * 3)",
              "y ~ I(k %in% c(2, 33)) + I(f %in% c(\"p\", \"r\")) + I(k %in% 1:3) + a %in% g",
              "y ~ stats::poly(a, b, degree = 2) + poly(a, b, k, degree = 2, raw = TRUE) + I(a > mean(a))")
cases <- lapply(formulas, function(text) {
  m <- model.matrix(as.formula(text), d); kept <- colnames(m) != "(Intercept)"
  list(formula = text, intercept = !all(kept), names = I(colnames(m)[kept]), x = unname(m[, kept, drop = FALSE]))
})
parts <- predict(lm(y ~ poly(a, 2) + f + b:g, d, weights = k), type = "terms")
terms <- list(names = colnames(parts), parts = c(parts), constant = attr(parts, "constant"))
jsonlite::write_json(list(terms = terms, csv = paste0(capture.output(write.csv(d, row.names = FALSE)), "\n", collapse = ""), cases = cases), "formulas.json",
                     digits = I(15), auto_unbox = TRUE)
