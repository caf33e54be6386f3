#### start
# Checks Quadrat's results with the survey package, which install.packages("survey") installs.
# Run it in this folder, with source("check.R") or Rscript check.R.
#
#   sites.csv    The sites that count. The design is in the columns that start with a dot.
#   quadrat.csv  What to estimate, and Quadrat's answers. These are only compared with, at the end.
#
# The last lines that are printed say what was checked, what was not, and why a published standard error can differ.

suppressPackageStartupMessages(library(survey))
# A cluster with one site adds no variance within clusters. Strata with one unit are already pooled in .stratum.
options(survey.lonely.psu = "remove", survey.adjust.domain.lonely = FALSE, survey.ultimate.cluster = FALSE)

read <- function(file, numbers) {
  cells <- read.csv(file, header = FALSE, colClasses = "character", na.strings = "", encoding = "UTF-8")
  table <- setNames(cells[-1, ], unlist(cells[1, ]))
  for (j in grep(numbers, names(table))) table[[j]] <- as.numeric(table[[j]])
  table
}
sites <- read("sites.csv", "^[.](weight|fpc|x)")
checks <- read("quadrat.csv", "^(factor|time|limit|estimate|se_)")

# .unit is the cluster, or else the site, and .weight is over all stages. .fpc is the number of units in the stratum,
# and .fpc2 that of sites in the cluster. Either is Inf where there is no finite-population correction.
design_of <- function(d) {
  d <- d[grep("^[.][a-z]", names(d))]
  svydesign($DESIGN, data = d)
}
surveys <- split(sites, match(sites$.survey, sites$.survey))
designs <- lapply(surveys, design_of)
number_of <- function(name) match(name, unique(sites$.survey))

#### calibration
# totals.csv has the known total of each column .x1, .x2 and so on. A post-stratum is a column of 0 and 1.
totals <- read("totals.csv", "^total$")
calibrated <- function(design, name) {
  known <- totals[totals$survey == name, ]
  if (nrow(known) == 0) return(design)
  terms <- as.matrix(design$variables[known$column]) * (design$variables$.survey == name)
$CALIBRATE
}
designs <- Map(calibrated, designs, unique(sites$.survey))

#### members
# members.csv has a row for each member, such as a tree, which counts .count times at its site or in a hectare.
# A site with no members has the sum 0. One whose members all lack a value is missing.
members <- read("members.csv", "^[.]count$")
member_sums <- function(q, d, name, as_number) {
  m <- members[members$.site %in% d$.site, ]
  site <- factor(m$.site, d$.site)
  y <- m$.count * as_number(m[[name]])
  known <- tapply(m$.count %in% 0, site, all) | tapply(m$.count > 0 & !is.na(y), site, any)
  if (!is.na(q$member_by)) y[!m[[q$member_by]] %in% q$member_group] <- 0
  as.vector(ifelse(known, tapply(y, site, sum, na.rm = TRUE), NA))
}

#### estimates
# Below, q is a row of quadrat.csv. A variable has one number for each site, or NA outside the subpopulation.
number <- function(q, cells) {
  if (!is.na(q$class)) cells == q$class else if (!is.na(q$limit)) as.numeric(cells) > q$limit else as.numeric(cells)
}
values <- function(q, name = q$variable, as_number = function(cells) number(q, cells)) {
  d <- surveys[[number_of(q$survey)]]
  y <- if (name %in% names(d)) as.numeric(as_number(d[[name]])) else member_sums(q, d, name, as_number)
  if (!is.na(q$by)) y[!d[[q$by]] %in% q$group] <- NA
  y
}
counts <- function(q) values(q, as_number = function(cells) ifelse(is.na(cells), NA, 1))

# The domain where all these variables have values. The other sites stay in the variance as zeros.
domain <- function(design, ...) {
  columns <- data.frame(...)
  inside <- complete.cases(columns)
  columns[!inside, ] <- 0
  design$variables[names(columns)] <- columns
  design[inside, ]
}
over <- function(q, ...) domain(designs[[number_of(q$survey)]], ...)
answer <- function(fit) unname(c(coef(fit), SE(fit)))

# Each gives an estimate and its standard error. The mean of a class is its share, and the total its extent.
statistics <- list(
  mean = function(q) answer(svymean(~y, over(q, y = values(q)))),
  total = function(q) answer(svytotal(~y, over(q, y = values(q)))),
  ratio = function(q) answer(svyratio(~y, ~x, over(q, y = values(q), x = values(q, q$other)))),
  "mean per member" = function(q) answer(svyratio(~y, ~x, over(q, y = values(q), x = counts(q))))
)
statistics[["total over known size"]] <- statistics$total
estimate <- function(q) statistics[[q$statistic]](q)

#### accuracy
# The variable is the reference class, and the other column is the map's.
agreement <- function(q) values(q, q$other, function(map) map == surveys[[1]][[q$variable]])
accuracy <- function(q, among) answer(svymean(~y, over(q, y = agreement(q), among = ifelse(among == 1, 1, NA))))
statistics[["overall accuracy"]] <- function(q) accuracy(q, 1)
statistics[["user's accuracy"]] <- function(q) accuracy(q, values(q, q$other))
statistics[["producer's accuracy"]] <- function(q) accuracy(q, values(q))

#### risk
# The variable is the response, and the other column is the stressor. Both are graded poor, good or other.
# The standard error of a relative risk is that of its logarithm, and of an attributable risk that of log(1 - risk).
graded <- function(q, name, grade) values(q, name, function(cells) cells == grade)
log_ratio <- function(q, above, below) {
  poor <- graded(q, q$variable, "poor")
  sums <- svytotal(~ y1 + x1 + y2 + x2, over(q, y1 = poor * above, x1 = above, y2 = poor * below, x2 = below))
  answer(svycontrast(sums, quote(log(y1 / x1) - log(y2 / x2))))
}
statistics[["relative risk"]] <- function(q) {
  fit <- log_ratio(q, graded(q, q$other, "poor"), graded(q, q$other, "good"))
  c(exp(fit[1]), fit[2])
}
statistics[["attributable risk"]] <- function(q) {
  fit <- log_ratio(q, graded(q, q$other, "good"), 1)
  c(1 - exp(fit[1]), fit[2])
}
# As in spsurvey, the two shares count as independent. Strata and clusters can give them a covariance.
statistics[["risk difference"]] <- function(q) {
  fits <- sapply(c("poor", "good"), function(grade) {
    among <- ifelse(graded(q, q$other, grade) == 1, 1, NA)
    answer(svymean(~y, over(q, y = graded(q, q$variable, "poor"), among = among)))
  })
  c(fits[1, 1] - fits[1, 2], sqrt(sum(fits[2, ]^2)))
}

#### change
# A change is the estimate in the survey less that in the one named by "since". Revisits have the same .place.
earlier <- function(q) replace(q, "survey", q$since)
change <- function(q, covariance = 0) {
  a <- estimate(earlier(q))
  b <- estimate(q)
  c(b[1] - a[1], sqrt(max(0, a[2]^2 + b[2]^2 - 2 * covariance)))
}

# Where every site was revisited, one design holds both visits. Clusters then have no finite-population correction.
paired_change <- function(q) {
  d <- rbind(surveys[[number_of(q$since)]], surveys[[number_of(q$survey)]])
  first <- match(d$.place, d$.place)
  design <- svydesign(ids = d$.unit[first], strata = d$.stratum[first], weights = d$.weight,
                      fpc = if (q$method == "change, paired") d$.fpc[first], data = d[grep("^[.][a-z]", names(d))])
  if (file.exists("totals.csv")) design <- calibrated(calibrated(design, q$since), q$survey)
  y <- c(values(earlier(q)), values(q))
  x <- c(counts(earlier(q)), counts(q))
  later <- d$.survey == q$survey
  both <- domain(design, y1 = y * !later, x1 = x * !later, y2 = y * later, x2 = x * later)
  sums <- svytotal(~ y1 + x1 + y2 + x2, both)
  answer(svycontrast(sums, if (q$statistic == "total") quote(y2 - y1) else quote(y2 / x2 - y1 / x1)))
}

# Otherwise "srs" has the covariance of spsurvey, which takes each stratum's revisits as a sample of their own.
# It is their correlation times their two standard errors, or with "same weights" it is estimated directly.
revisit_change <- function(q) {
  visits <- lapply(list(earlier(q), q), function(q) {
    v <- na.omit(data.frame(surveys[[number_of(q$survey)]][c(".place", ".drawn_in", ".weight")], y = values(q)))
    data.frame(place = v$.place, stratum = v$.drawn_in, w = v$.weight, share = v$.weight / sum(v$.weight), y = v$y)
  })
  v <- merge(visits[[1]], visits[[2]], by = "place", suffixes = c("1", "2"))
  statistic <- if (q$statistic == "total") svytotal else svymean
  change(q, sum(vapply(split(v, paste(v$stratum1, v$stratum2)), function(p) {
    if (nrow(p) < 2) return(0)
    first <- vcov(statistic(~ y1 + y2, svydesign(ids = ~1, weights = ~w1, data = p)))
    second <- vcov(statistic(~y2, svydesign(ids = ~1, weights = ~w2, data = p)))
    scale <- if (q$statistic == "total") 1 else sum(p$share1) * sum(p$share2)
    if (q$method == "change, same weights") return(scale * first[1, 2])
    if (sd(p$y1) * sd(p$y2) == 0) 0 else scale * cor(p$y1, p$y2) * sqrt(first[1, 1] * second[1, 1])
  }, 0)))
}
methods <- list("change" = change, "change, paired" = paired_change, "change, paired clusters" = paired_change,
                "change, revisits" = revisit_change, "change, same weights" = revisit_change)

#### trend
# A trend is the slope of a line through survey's estimates of the years that quadrat.csv lists for it.
slope <- function(q) {
  same <- function(column) checks[[column]] %in% q[[column]]
  subject <- Reduce(`&`, lapply(c("by", "group", "member_by", "member_group", "variable", "class", "statistic"), same))
  years <- checks[subject & is.na(checks$method), ]
  fits <- sapply(seq_len(nrow(years)), function(i) estimate(years[i, ]))
  line <- lm(fits[1, ] ~ years$time, weights = if (q$method == "weighted trend") 1 / fits[2, ]^2)
  unname(coef(summary(line))[2, 1:2])
}
methods <- list("trend" = slope, "weighted trend" = slope)

#### end
# "factor" turns a share into a percentage, or a total into its unit. What Quadrat left empty is not computed.
found <- t(vapply(seq_len(nrow(checks)), function(i) {
  q <- checks[i, ]
  if (is.na(q$estimate)) return(c(NA_real_, NA_real_))
  fit <- q$factor * if (is.na(q$method)) estimate(q) else methods[[q$method]](q)
  if (is.na(q$se_srs)) c(fit[1], NA) else fit
}, c(0, 0)))
checks$estimate_R <- found[, 1]
checks$se_R <- found[, 2]

# Numbers agree if they differ by less than a millionth, or only by rounding where one is 0.
agree <- function(r, quadrat) {
  is.na(quadrat) | !is.na(r) & abs(r - quadrat) <= 1e-6 * abs(quadrat) + 1e-9 * (abs(checks$estimate) + checks$factor)
}
same <- agree(checks$estimate_R, checks$estimate) & agree(checks$se_R, checks$se_srs)
checks$verdict <- ifelse(!same, "DIFFERS", ifelse(is.na(checks$estimate), "not checked",
                         ifelse(is.na(checks$se_srs), "estimate agrees", "estimate and se_srs agree")))
published <- !is.na(checks$se_reported)
confirmed <- published & agree(checks$se_R, checks$se_reported) & !is.na(checks$se_R)
checks$reported_se <- ifelse(confirmed, "same as R", ifelse(published, "not checked", NA))
notes <- unique(na.omit(checks$note))
checks$see <- match(checks$note, notes)

shown <- checks[c("survey", "since", "by", "group", "member_group", "variable", "class", "limit", "other", "statistic",
                  "method", "estimate", "estimate_R", "se_srs", "se_R", "verdict", "se_reported", "reported_se",
                  "see")]
if (length(surveys) == 1) shown$survey <- NULL
shown <- shown[colSums(!is.na(shown)) > 0]
shown[] <- lapply(shown, function(x) ifelse(is.na(x), "", if (is.numeric(x)) formatC(x, 7, format = "fg") else x))
local({
  old <- options(width = 250, max.print = 1e7)
  print(shown, row.names = FALSE)
  options(old)
})
cat(sprintf("%d. %s\n", seq_along(notes), notes), sep = "")

say <- function(...) writeLines(c("", strwrap(paste(...), 100)))
agreeing <- function(r, quadrat) paste(sum(!is.na(quadrat) & agree(r, quadrat)), "of", sum(!is.na(quadrat)))
say("WHAT WAS CHECKED. R worked out the estimates again from the sites and their weights, and",
    agreeing(checks$estimate_R, checks$estimate), "agree with Quadrat's. It also worked out standard errors as if the",
    "sites or clusters were a simple random sample in each stratum (se_R), and", agreeing(checks$se_R, checks$se_srs),
    "agree with Quadrat's by the same formula (se_srs).")
say("WHAT WAS NOT CHECKED. R did not check confidence intervals, p-values, percentiles or distribution functions.",
    "It took the weights as given, with any adjustment for non-response.",
    if (length(notes) > 0) "The numbered notes above say what else it could not check.")
if (any(published & !confirmed)) {
  say("R did not confirm", sum(published & !confirmed), "of the", sum(published), "standard errors that are published",
      "in your result (se_reported).")
} else if (any(published)) say("The standard errors that are published in your result (se_reported) are the same as R's.")
if (any(published & !confirmed & !is.na(checks$se_R))) {
  say("WHY THE PUBLISHED STANDARD ERRORS AND INTERVALS DIFFER. They come from a variance estimator that the survey",
      "package does not have. Your result's methods name it. Quadrat's default differs from R in up to three ways:")
  say("- Where sites were spread evenly, as by GRTS, it compares each with its neighbours (Stevens and Olsen 2003).",
      "R does not use the sites' places, so its standard error is too large where there is a spatial pattern.")
  say("- It uses what Quadrat's own files record: the size of the frame, sizes that the weights were adjusted to,",
      "and the error that non-target sites and refusals add.")
  say("- It allows for a small sample. It corrects the variance for bias, and uses Student's t with a correction for",
      "skew (Hall 1992), or for a share a score interval (Wilson 1927). So an interval is seldom symmetric.")
  say("To publish the standard errors that R checks, choose the variance \"srs\" in Quadrat and run it again.")
}
if (!all(same)) stop("survey and Quadrat differ in ", sum(!same), " rows.")
