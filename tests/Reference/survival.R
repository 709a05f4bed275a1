# Simulates samples/churn.csv and writes survival.json. Run from the repository root; needs glmnet 5.
library(survival); set.seed(1); n <- 400
d <- data.frame(plan = sample(c("basic", "plus", "team"), n, TRUE), region = sample(c("east", "west"), n, TRUE), price = round(runif(n, 8, 40)),
                usage = round(rexp(n, 1 / 12), 1), seats = sample(1:4, n, TRUE))
rate <- with(d, exp(-3.4 + 0.04 * price - 0.05 * usage - 0.5 * (plan == "team") + 0.4 * (region == "west")))
leaves <- ceiling(rexp(n, rate)); seen <- sample(6:48, n, TRUE)
d <- cbind(months = pmin(leaves, seen), churned = as.integer(leaves <= seen), joined = floor(pmin(leaves, seen) * runif(n) * rbinom(n, 1, 0.6)), d)
write.csv(d, "samples/churn.csv", row.names = FALSE, quote = FALSE)

exact <- coxph.control(eps = 1e-13, toler.chol = 1e-15, iter.max = 100); times <- c(0.5, 3, 12, 30)
case <- function(formula, ties = "efron", weighted = FALSE) {
  fit <- eval(bquote(coxph(.(formula), d, weights = .(if (weighted) quote(seats)), ties = .(ties), robust = FALSE, control = exact, model = TRUE))); s <- summary(fit, conf.int = 0.9)
  list(arguments = c(deparse1(formula), "--ties", ties, if (weighted) c("--weights", "seats")), terms = I(names(coef(fit))),
       table = unname(cbind(s$coefficients[, -2, drop = FALSE], s$conf.int[, -2, drop = FALSE])),
       statistics = unname(c(fit$loglik, s$logtest, fit$concordance["concordance"])), link = unname(predict(fit, d[1:3, ], reference = "zero")),
       survival = lapply(1:3, function(i) summary(survfit(fit, d[i, ]), times = times, extend = TRUE)$surv))
}
x <- model.matrix(~ plan + price + usage, d)[, -1]; lambda <- 0.2 * 0.5^(0:6); folds <- d$seats
y <- Surv(d$months, d$churned); tight <- list(thresh = 1e-16)
validated <- glmnet::cv.glmnet(x, y, family = "cox", cox.ties = "efron", lambda = lambda, foldid = folds, type.measure = "C", control = tight)

# cv.glmnet scores by Breslow's deviance whatever the fit's ties, so the same sum is made here with Efron's.
held_out <- rowSums(sapply(1:4, function(k) {
  train <- folds != k; links <- predict(glmnet::glmnet(x[train, ], y[train], family = "cox", cox.ties = "efron", lambda = lambda, control = tight), x)
  apply(links, 2, function(link) glmnet::coxnet.deviance(link, y, cox.ties = "efron") - glmnet::coxnet.deviance(link[train], y[train], cox.ties = "efron"))
})) / n
jsonlite::write_json(list(
  fits = list(case(Surv(months, churned) ~ plan + price + usage), case(Surv(months, churned) ~ plan + price + usage, "breslow"),
              case(Surv(months, churned) ~ plan * price + strata(region), weighted = TRUE),
              case(Surv(joined, months, churned) ~ price + usage + strata(region, plan)),
              case(Surv(joined, months, churned == 1) ~ plan + log(price) + strata(region), "breslow", TRUE)),
  lambda = paste(lambda, collapse = ","), coefficients = t(as.matrix(validated$glmnet.fit$beta)), devianceRatio = validated$glmnet.fit$dev.ratio,
  deviance = unname(held_out), concordance = validated$cvm
), "tests/Reference/survival.json", digits = I(13), auto_unbox = TRUE, na = "null")
