# Paths of the other families and penalties. Each gives its data, the peer's fit and Lariat's arguments.
lifetimes <- function(n, p) {
  d <- linear_data(n, p); event <- rexp(n, exp(d$y / 2)); censoring <- rexp(n, 0.5)
  list(x = d$x, y = survival::Surv(pmin(event, censoring), event < censoring), file = write_npy(cbind(pmin(event, censoring), d$x, event < censoring)))
}

with_response <- function(d, y) list(x = d$x, y = y, file = write_npy(cbind(as.matrix(y)[, 1], d$x, as.matrix(y)[, -1])))
after <- function(d, count) paste0("x", ncol(d$x) + seq_len(count), collapse = ", ")
cox_path <- function(n, p) function() {
  d <- lifetimes(n, p)
  list(d = d, fit = function() glmnet(d$x, d$y, family = "cox", cox.ties = "efron"), arguments = c("path", d$file, sprintf("Surv(y, %s) ~ .", after(d, 1))))
}

models <- list(
  `gamma-tall` = function() {
    d <- linear_data(20000, 100); d <- with_response(d, rgamma(20000, 2, 2 / exp(d$y / 2)))
    list(d = d, fit = function() glmnet(d$x, d$y, family = Gamma("log")), arguments = c("path", d$file, "--family", "gamma", "--link", "log"))
  },
  `cox-tall` = cox_path(10000, 100), `cox-wide` = cox_path(200, 5000),
  `group-classes` = function() {
    d <- linear_data(5000, 50, "multinomial")
    list(d = d, fit = function() glmnet(d$x, d$y, family = "multinomial", type.multinomial = "grouped"), arguments = c("path", d$file, "--family", "multinomial", "--grouped"))
  },
  `group-responses` = function() {
    d <- linear_data(10000, 200); d <- with_response(d, d$x[, 1:20] %*% matrix(rnorm(100, sd = 0.3), 20) + rnorm(50000))
    list(d = d, fit = function() glmnet(d$x, d$y, family = "mgaussian"), arguments = c("path", d$file, sprintf("cbind(y, %s) ~ .", after(d, 4))))
  },
  `group-splines` = function() {
    d <- curve_data(2000, 60); d <- with_response(d, rowSums(sin(6 * d$x[, 1:6])) + rnorm(2000))
    d$x <- scale(do.call(cbind, lapply(1:60, function(j) splines::ns(d$x[, j], df = 5)))) / sqrt(1999 / 2000)
    list(d = d, peer = "gglasso", fit = function() gglasso::gglasso(d$x, d$y, rep(1:60, each = 5), lambda.factor = 0.01),
         arguments = c("path", d$file, paste("y ~", paste0("ns(x", 1:60, ", df = 5)", collapse = " + ")), "--group-terms"))
  },
  `relaxed-cv` = function() {
    d <- linear_data(2000, 100)
    list(d = d, threads = 2, fit = function() cv.glmnet(d$x, d$y, relax = TRUE, parallel = TRUE), arguments = c("cv", d$file, "--relax", "0,0.25,0.5,0.75,1"))
  })

model <- function(name) {
  case <- modifyList(list(peer = "glmnet", threads = 1), models[[name]]())
  time <- best_time(theirs <- case$fit())
  got <- lariat(case$arguments, "--lambda", paste(exact(theirs$lambda), collapse = ","), threads = case$threads)
  agreement <- if (!is.null(theirs$dev.ratio)) sprintf("deviance ratio %.0e", max(abs(got$devianceRatio - theirs$dev.ratio)))
    else if (!is.null(theirs$relaxed)) sprintf("least error on other random folds %.0e", abs(min(got$cv$mean) / min(sapply(theirs$relaxed$statlist, function(each) min(each$cvm))) - 1))
    else sprintf("deviance ratio %.0e", max(abs(got$devianceRatio - (1 - colMeans((case$d$y - predict(theirs, case$d$x, type = "link"))^2) / mean((case$d$y - mean(case$d$y))^2)))))
  row(name, size(case$d$x), against(setNames(time, case$peer), got$time), agreement)
}
