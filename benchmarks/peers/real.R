# Public data, from the folder that DATA names; perf-results says where each file comes from.
read_public <- function(name) readRDS(file.path(Sys.getenv("DATA"), paste0(name, ".rds")))

public_data <- function(name, response = identity) function() {
  d <- read_public(name); x <- d$x + 0; y <- response(d$y)
  list(x = x, y = y, file = if (is.matrix(x)) write_npy(cbind(y, x)) else write_svm(y, x))
}

# Lariat reads the table and its formula; glmnet is handed the sparse model matrix.
claims_data <- function() {
  d <- transform(read_public("claims"), exposure = log(expo)); file <- tempfile(fileext = ".csv")
  for (name in names(d)) if (is.factor(d[[name]])) d[[name]] <- factor(d[[name]], sort(levels(d[[name]]), method = "radix"))
  formula <- nclaims ~ coverage + factor(ageph) + sex + factor(bm) + factor(agec) + fuel + use + fleet + factor(postcode) + power
  write.csv(d, file, row.names = FALSE)
  list(x = Matrix::sparse.model.matrix(formula, d)[, -1], y = d$nclaims, offset = d$exposure, file = c(file, deparse1(formula), "--offset", "exposure"))
}

real_paths <- if (nzchar(Sys.getenv("DATA"))) list(
  `real-riboflavin` = path_on(public_data("riboflavin")), `real-mice` = path_on(public_data("mice")),
  `real-digits` = path_on(public_data("digits", function(y) as.integer(y >= 5)), "binomial"),
  `real-reviews` = path_on(public_data("reviews"), "binomial"), `real-reviews-cv` = path_on(public_data("reviews"), "binomial", folds = 10),
  `real-claims` = path_on(claims_data, "poisson"))
