# Rscript actuar.R SECONDS PHASES WAIT_RATE CLAIM_RATE CAPITAL
# Prints the ruin probability for Erlang waits and claims at premium 1, and the least time that it took.
suppressMessages(library(actuar))
given <- as.numeric(commandArgs(trailingOnly = TRUE))

compute <- function() {
  # The default tolerance is too coarse for 12 digits.
  psi <- ruin(claims = "Erlang", par.claims = list(shape = given[2], rate = given[4]),
              wait = "Erlang", par.wait = list(shape = given[2], rate = given[3]),
              premium.rate = 1, tol = 1e-14, maxit = 10000)
  psi(given[5])
}

now <- function() as.numeric(Sys.time())
least <- Inf
end <- now() + given[1]
repeat {
  start <- now()
  value <- compute()
  least <- min(least, now() - start)
  if (now() > end) break
}
cat(sprintf("%.15e %.6e\n", value, least))
