# Copies the TAP output of bats, and ends it with a count of the results.
{ print; fflush() }
/^ok .* # skip/ { skipped++; next }
/^ok / { passed++ }
/^not ok / { failed++ }
END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }
