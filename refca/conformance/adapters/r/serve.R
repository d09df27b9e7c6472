# Answer questions as JSON lines with one adapter of this folder: Rscript serve.R NAME [tuned]
# An adapter defines solve_case(case), which gives a list, or NULL for what it does not offer.

arguments <- commandArgs(trailingOnly = TRUE)
tuned <- "tuned" %in% arguments
this_file <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
folder <- dirname(gsub("~+~", " ", this_file, fixed = TRUE)) # Rscript writes a space so
source(file.path(folder, "shapes.R"))
source(file.path(folder, paste0(arguments[1], ".R")))

# jsonlite writes 15 digits whatever it is asked for, and a double needs 17.
numbers_as_json <- function(x) {
  if (!is.numeric(x)) return(x)
  text <- ifelse(is.finite(x), sprintf("%.17g", as.double(x)), paste0('"', x, '"'))
  listed <- function(items) paste0("[", paste(items, collapse = ","), "]")
  if (is.matrix(x)) text <- apply(matrix(text, nrow(x)), 1, listed)
  structure(listed(text), class = "json")
}

as_json <- function(answer) {
  if (is.null(answer)) return("null")
  jsonlite::toJSON(lapply(answer, numbers_as_json), auto_unbox = TRUE, json_verbatim = TRUE)
}

input <- file("stdin", open = "r", encoding = "UTF-8")
while (length(line <- readLines(input, n = 1))) {
  sink(stderr()) # what a package prints is no answer
  reply <- tryCatch(
    as_json(suppressWarnings(solve_case(read_case(line)))),
    error = function(e) as_json(list(error = conditionMessage(e)))
  )
  sink()
  writeLines(reply)
  flush(stdout())
}
