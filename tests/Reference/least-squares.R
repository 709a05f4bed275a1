# Writes least-squares.json. Run from the repository root.
library(splines)
d <- read.csv("samples/diabetes.csv"); shown <- 1:6; converged <- glm.control(epsilon = 1e-15, maxit = 100)
new <- data.frame(age = c(10, 50, 90), sex = c(1, 2, 1), bmi = c(15, 26, 50), bp = c(70, 95, 140), ltg = c(3, 4.6, 6.5), tch = c(2, 4, 9))

describe <- function(fit, test) {
  link <- predict(fit, new, se.fit = TRUE); tests <- drop1(fit, test = test)[-1, ]
  list(terms = names(coef(fit)), table = unname(coef(summary(fit))), covariance = unname(vcov(fit)), deviance = deviance(fit), aic = AIC(fit), bic = BIC(fit),
       leverage = hatvalues(fit)[shown], standardized = rstandard(fit)[shown], cooks = cooks.distance(fit)[shown],
       link = link$fit, se = link$se.fit, tests = unname(as.matrix(tests[ncol(tests) - 1:0])))
}
linear <- function(fit) {
  s <- summary(fit)
  c(describe(fit, "F"), list(statistics = c(s$sigma, s$r.squared, s$adj.r.squared, s$fstatistic[[1]]), studentized = rstudent(fit)[shown], intervals = unname(confint(fit, level = 0.9)),
    confidence = unname(predict(fit, new, interval = "confidence", level = 0.9)), prediction = unname(predict(fit, new, interval = "prediction", level = 0.9, weights = 1))))
}
general <- function(fit) c(describe(fit, "LRT"), list(nullDeviance = fit$null.deviance, studentized = rstudent(fit)[shown]))

# Each basis is learnt from the sample and evaluated at the new rows, two of which lie beyond it.
basis <- function(term) {
  frame <- model.frame(reformulate(term), d); terms <- terms(frame)
  x <- suppressWarnings(model.matrix(terms, model.frame(terms, new, xlev = .getXlevels(terms, frame))))[, -1, drop = FALSE]
  list(term = term, names = I(colnames(x)), values = unname(x))
}
nested <- anova(lm(progression ~ bmi, d), lm(progression ~ poly(bmi, 3) + ltg, d), lm(progression ~ poly(bmi, 2) + ltg, d))

jsonlite::write_json(list(
  ordinary = linear(lm(progression ~ bmi * factor(sex) + ns(age, df = 3), d)),
  weighted = linear(lm(progression ~ bmi + bp - 1, d, weights = glu)),
  logistic = general(glm(I(progression > 200) ~ poly(bmi, 2) + ltg, binomial, d, control = converged)),
  proportion = general(glm(I(age / glu / 2) ~ bmi + ltg, binomial, transform(d, trials = 2 * glu), weights = trials, control = converged)),
  poisson = general(glm(progression ~ bmi + factor(sex) + offset(log(bp)), poisson, d, weights = sex, control = converged)),
  nested = unname(as.matrix(nested[c("Res.Df", "RSS", "F", "Pr(>F)")])),
  cutNames = colnames(model.matrix(~ cut(age, 4) + cut(bmi, 3, right = FALSE), d))[-1],
  bases = lapply(c("poly(bmi, 1)", "poly(bmi, 6)", "poly(age, 3, raw = TRUE)", "bs(bmi)", "bs(bmi, df = 6, degree = 2)", "bs(age, knots = c(30, 50, 50), intercept = TRUE)",
    "bs(bmi, df = 5, Boundary.knots = c(20, 35))", "ns(bmi, 1)", "ns(bmi, df = 5)", "ns(age, df = 4, intercept = TRUE)", "ns(bp, knots = c(85, 100), Boundary.knots = c(75, 120))",
    "ns(abs(tch - 4), df = 4)", "cut(age, c(-Inf, 30, 50, Inf))", "cut(age, c(10, 50, 70, 90), right = FALSE, include.lowest = TRUE)"), basis)
), "tests/Reference/least-squares.json", digits = I(15), auto_unbox = TRUE, na = "null")
