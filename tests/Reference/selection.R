# Writes selection.json. Run from the repository's root; needs leaps, pls, car, psych and jsonlite.
d <- read.csv("samples/diabetes.csv")
x <- as.matrix(d[1:10]); y <- d$progression; n <- nrow(d); fold <- rep_len(1:5, n); w <- d$bp / 100

subsets <- lapply(c(exhaustive = "exhaustive", forward = "forward", backward = "backward"), function(method) {
  fit <- summary(leaps::regsubsets(x, y, nvmax = 10, method = method, weights = w))
  list(rss = fit$rss, cp = fit$cp, which = unname(fit$which[, -1] * 1))
})

search <- function(start, scope, ...) {
  fit <- step(start, scope, trace = 0, ...)
  list(moves = I(trimws(fit$anova$Step[-1])), deviance = fit$anova$`Resid. Dev`, aic = AIC(fit), bic = BIC(fit))
}
scope <- ~ age * factor(sex) + bmi * bp + tc + ldl + hdl + cut(tch, 3) + ltg + glu
general <- lm(progression ~ ., d); specific <- general
while (max((p <- drop1(specific, test = "F")[-1, ])$`Pr(>F)`) > 0.05) specific <- update(specific, paste("~ . -", rownames(p)[which.max(p$`Pr(>F)`)]))

regression <- function(method) {
  fit <- pls::mvr(y ~ x, ncomp = 10, scale = TRUE, method = method, validation = "CV", segments = split(1:n, fold))
  list(coefficients = unname(t(coef(fit, 1:10)[, 1, ] / fit$scale)), cv = c(fit$validation$PRESS) / n, predictorVariance = unname(cumsum(pls::explvar(fit))) / 100)
}

components <- function(scale) {
  fit <- prcomp(x, scale. = scale); signs <- apply(fit$rotation, 2, function(v) sign(v[which.max(abs(v))]))
  list(sd = fit$sdev, loadings = unname(t(fit$rotation) * signs), firstScores = unname(fit$x[1, ] * signs))
}

full <- cbind(1, x); belsley <- svd(sweep(full, 2, sqrt(colSums(full^2)), "/"))
jsonlite::write_json(list(
  subsets = subsets,
  both = search(lm(progression ~ 1, d, weights = w), scope),
  logistic = search(glm(update(scope, I(progression > 150) ~ .), binomial, d), direction = "backward", k = log(n)),
  specific = list(terms = labels(terms(specific)), f = anova(specific, general)$F[2], p = anova(specific, general)$`Pr(>F)`[2]),
  vif = unname(car::vif(lm(progression ~ bmi + cut(tch, 3) + hdl + poly(age, 2), d, weights = w))[, 1]),
  belsley = list(indices = belsley$d[1] / belsley$d, proportions = prop.table(t(belsley$v^2) / belsley$d^2, 2)),
  pcr = regression("svdpc"), pls = regression("oscorespls"),
  scaled = components(TRUE), unscaled = components(FALSE),
  kmo = list(overall = psych::KMO(x)$MSA, terms = unname(psych::KMO(x)$MSAi)), bartlett = psych::cortest.bartlett(cor(x), n)$chisq
), "tests/Reference/selection.json", digits = I(14), auto_unbox = TRUE)
