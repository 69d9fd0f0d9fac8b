# Fit the Gauss model to each pattern, and print α and the seconds: Rscript dppm.R FILE SIDE METHOD
suppressMessages(library(spatstat))
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.table(arguments[1])

for (part in split(rows, rows[[1]])) {
  pattern <- ppp(part[[2]], part[[3]], window = square(as.numeric(arguments[2])))
  start <- Sys.time()
  alpha <- tryCatch(
    suppressWarnings(dppm(pattern ~ 1, dppGauss, method = arguments[3]))$fitted$fixedpar$alpha,
    error = function(problem) NaN
  )
  cat(alpha, as.numeric(Sys.time() - start, units = "secs"), "\n")
}
