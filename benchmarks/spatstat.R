# The same work as workloads.py, in spatstat: Rscript spatstat.R NAME ARGS
suppressMessages(library(spatstat))
arguments <- commandArgs(trailingOnly = TRUE)
set.seed(0)

read_pattern <- function(path, side) {
  xy <- matrix(readBin(path, "double", file.size(path) / 8), ncol = 2)
  ppp(xy[, 1], xy[, 2], window = square(side), check = FALSE)
}

workloads <- list(
  sample = function(name, count) {
    model <- switch(name,
      gauss = dppGauss(lambda = 0.7, alpha = 0.67, d = 2),
      cauchy = dppCauchy(lambda = 0.7, alpha = 0.6, nu = 1, d = 2)
    )
    function() {
      pattern <- simulate(model, W = square(sqrt(as.numeric(count) / 0.7)))
      c(npoints(pattern), mean(nndist(pattern)))
    }
  },
  summary = function(name, path, reach, radii, correction) {
    pattern <- read_pattern(path, 1)
    r <- seq(0, as.numeric(reach), length.out = as.integer(radii))
    n <- npoints(pattern)
    # The border K of spatstat divides by n where the paper's (3) has n - 1.
    switch(name,
      K = function() Kest(pattern, r = r, correction = "border")$border * n / (n - 1),
      G = function() Gest(pattern, r = r, correction = "rs")$rs
    )
  },
  fit_and_simulate = function(path, side) {
    pattern <- read_pattern(path, as.numeric(side))
    function() {
      fitted <- dppm(pattern ~ 1, dppGauss,
        statistic = "K", q = 0.5, p = 2, rmin = 0, rmax = 2, statargs = list(correction = "border")
      )
      for (each in simulate(fitted, nsim = 99)) {
        Fest(each, correction = "rs")
        Gest(each, correction = "rs")
        Kest(each, correction = "border")
      }
      fitted$fitted$fixedpar$alpha
    }
  }
)

work <- do.call(workloads[[arguments[1]]], as.list(arguments[-1]))
times <- answers <- c()
while (sum(times) < 8 && length(times) < 300) {
  start <- Sys.time()
  answer <- work()
  times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
  answers <- c(answers, sprintf("[%s]", paste(sprintf("%.15g", answer), collapse = ",")))
}
status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status") else "VmHWM: 0"
kilobytes <- as.numeric(gsub("[^0-9]", "", grep("^VmHWM", status, value = TRUE)))
cat(sprintf(
  '\n{"seconds": %g, "megabytes": %.0f, "answers": [%s]}\n',
  median(times), kilobytes / 1024, paste(answers, collapse = ",")
))
