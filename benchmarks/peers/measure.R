# Timing, and the accuracy of a path worked out from the data alone.
best_time <- function(expression, budget = 1.5) {
  call <- substitute(expression); frame <- parent.frame(); times <- c()
  while (length(times) < 200 && sum(times) < budget) {
    start <- Sys.time(); eval(call, frame)
    times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
  }
  min(times)
}

python_time <- function(name, ...) if (nzchar(Sys.getenv("PYTHON"))) setNames(as.numeric(system2(Sys.getenv("PYTHON"), c("sklearn_time.py", ...), stdout = TRUE)), name)

# Runs lariat twice, the second time with enough fits for about 1.5 s, and returns its JSON with the best time.
lariat <- function(..., threads = 1) {
  run <- function(fits) {
    out <- tempfile()
    if (system2(Sys.getenv("LARIAT"), shQuote(c(..., "--threads", threads, "--timings", fits, "--json")), stdout = out) != 0) stop("lariat failed")
    got <- jsonlite::fromJSON(out); got$time <- min(got$seconds); got
  }
  first <- run(2)
  if (first$time > 0.7) first else run(min(20000, ceiling(1.5 / first$time)))
}

# The largest KKT violation over lambda. `at(i)` gives the i-th solution: a row of intercepts above the coefficients, one column a class.
violation <- function(at, lambda, d, family, alpha) {
  w <- if (is.null(d$w)) rep(1 / length(d$y), length(d$y)) else d$w / sum(d$w)
  centre <- as.vector(Matrix::crossprod(d$x, w)); scale <- sqrt(as.vector(Matrix::crossprod(d$x^2, w)) - centre^2)
  s <- if (family == "gaussian") sqrt(sum(w * (d$y - sum(w * d$y))^2)) else 1
  y <- if (family == "multinomial") outer(d$y, sort(unique(d$y)), "==") else d$y
  # With one class, many solutions go side by side, so that x is read once for them all.
  groups <- split(seq_along(lambda), (seq_along(lambda) - 1) %/% if (family == "multinomial") 1 else 25)
  max(vapply(groups, function(group) {
    solution <- do.call(cbind, lapply(group, at)); beta <- solution[-1, , drop = FALSE]
    strength <- matrix(lambda[group], nrow(beta), ncol(beta), byrow = TRUE)
    eta <- sweep(as.matrix(d$x %*% beta), 2, solution[1, ], "+") + if (is.null(d$offset)) 0 else d$offset
    residual <- w * (y - switch(family, gaussian = eta, binomial = plogis(eta), poisson = exp(eta), multinomial = exp(eta) / rowSums(exp(eta))))
    pull <- (as.matrix(Matrix::crossprod(d$x, residual)) - centre %o% colSums(residual)) / scale / strength - (1 - alpha) * beta * scale / s
    max(ifelse(beta == 0, abs(pull) - alpha, abs(pull - alpha * sign(beta)))[scale > 0, ], abs(colSums(residual)) / strength[1, ])
  }, 0))
}

glmnet_solution <- function(fit) function(i) if (is.list(fit$beta)) rbind(fit$a0[, i], sapply(fit$beta, function(b) b[, i])) else c(fit$a0[i], fit$beta[, i])
lariat_solution <- function(got) function(i) if (is.matrix(got$intercept)) rbind(got$intercept[i, ], t(got$coefficients[i, , ])) else c(got$intercept[i], got$coefficients[i, ])

seconds <- function(time) if (time < 1e-3) sprintf("%.0f µs", 1e6 * time) else if (time < 1) sprintf("%.3g ms", 1e3 * time) else sprintf("%.3g s", time)
size <- function(x) sprintf("%d × %d", nrow(x), ncol(x))
against <- function(peers, time) c(seconds(time), paste(names(which.min(peers)), seconds(min(peers))), sprintf("%.1f×", min(peers) / time))
row <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")
