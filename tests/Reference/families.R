# Writes families.json. Run from the repository root; needs MASS, statmod, sandwich, lmtest and tseries.
d <- read.csv("samples/diabetes.csv"); converged <- glm.control(epsilon = 1e-15, maxit = 500)
powers <- c(log = 0, identity = 1, sqrt = 0.5, inverse = -1, `inverse-square` = -2)
linked <- function(family, ...) function(name) { chosen <- make.link(sub("inverse-square", "1/mu^2", name)); family(..., link = chosen) }
families <- list(gaussian = linked(gaussian), poisson = linked(poisson), quasipoisson = linked(quasipoisson), gamma = linked(Gamma),
                 `inverse-gaussian` = linked(inverse.gaussian), `negative-binomial` = linked(MASS::negative.binomial, theta = 6),
                 tweedie = function(link) statmod::tweedie(1.4, powers[[link]]), binomial = linked(binomial), quasibinomial = linked(quasibinomial))

pair <- function(name, link) {
  is_proportion <- grepl("^(quasi)?binomial", name); family <- families[[name]](link)
  formula <- if (is_proportion) cbind(progression, 800 - progression) ~ age + factor(sex) + bp else progression ~ age + factor(sex) + bp
  fit <- glm(formula, family, d, start = c(family$linkfun(if (is_proportion) 0.2 else 150), 0, 0, 0), control = converged)
  for (again in 1:30) fit <- glm(formula, family, d, start = coef(fit), control = converged)
  predicted <- predict(fit, d[1:3, ], type = "response", se.fit = TRUE)
  list(arguments = c(deparse1(formula), "--family", name, "--link", link, switch(name, tweedie = c("--power", 1.4), `negative-binomial` = c("--theta", 6))),
       table = unname(coef(summary(fit))), statistics = c(fit$deviance, fit$null.deviance, summary(fit)$dispersion, fit$aic),
       fit = unname(predicted$fit), se = unname(predicted$se.fit))
}
links <- function(name) if (grepl("^(quasi)?binomial", name)) c("logit", "probit", "cloglog", "log", "identity", "sqrt") else names(powers)

line <- lm(progression ~ bmi + bp + factor(sex), d); weighted <- lm(progression ~ bmi + bp + factor(sex), d, weights = glu)
counts <- glm(progression ~ bmi + bp + factor(sex), poisson, d, control = converged); counts <- update(counts, start = coef(counts))
sandwiches <- function(fit, ...) lapply(list(
  list(c("--covariance", "hc0"), sandwich::vcovHC(fit, "HC0")), list(c("--covariance", "hc1"), sandwich::vcovHC(fit, "HC1")),
  list(c("--covariance", "hc2"), sandwich::vcovHC(fit, "HC2")), list(c("--covariance", "hc3"), sandwich::vcovHC(fit, "HC3")),
  list(c("--covariance", "newey-west", "--lag", 3), sandwich::NeweyWest(fit, 3, prewhite = FALSE)), list(c("--cluster", "age"), sandwich::vcovCL(fit, d$age))),
  function(case) {
    x <- model.matrix(fit)[1:3, ]
    list(arguments = c(..., case[[1]]), table = unname(cbind(lmtest::coeftest(fit, case[[2]])[, ], lmtest::coefci(fit, level = 0.9, vcov. = case[[2]]))),
         se = unname(sqrt(rowSums(x %*% case[[2]] * x))))
  })
test <- function(result) unname(c(result$statistic, result$p.value))
spread <- MASS::glm.nb(progression ~ bmi + bp, d, control = glm.control(epsilon = 1e-13, maxit = 200))
gammas <- lapply(c(progression ~ bmi, progression ~ bmi + bp + age), glm, Gamma("log"), d, control = converged)
jsonlite::write_json(list(
  pairs = unlist(lapply(names(families), function(name) lapply(links(name), pair, name = name)), recursive = FALSE),
  sandwiches = c(sandwiches(line, "lm"), sandwiches(weighted, "lm", "--weights", "glu"), sandwiches(counts, "glm", "--family", "poisson")),
  checks = c(test(lmtest::bptest(line)), test(lmtest::resettest(line)), test(lmtest::bgtest(line)), test(tseries::jarque.bera.test(resid(line)))),
  durbinWatson = unname(lmtest::dwtest(line)$statistic), anova = unname(as.matrix(anova(line)[1:3, c(1, 4, 5)])),
  theta = list(theta = spread$theta, table = unname(coef(summary(spread))), aic = spread$aic),
  gammaTest = unlist(anova(gammas[[1]], gammas[[2]], test = "F")[2, c("F", "Pr(>F)")], use.names = FALSE),
  gammaSteps = attr(terms(step(glm(progression ~ 1, Gamma("log"), d), ~ age + bmi + bp + ltg + glu, trace = 0)), "term.labels")
), "tests/Reference/families.json", digits = I(12), auto_unbox = TRUE, na = "null")
