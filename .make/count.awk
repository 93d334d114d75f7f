# Copies the TAP output of bats, and ends it with a count of the results. Fails if no test ran.
{ print; fflush() }
/^ok .* # skip/ { skipped++; next }
/^ok / { passed++ }
/^not ok / { failed++ }
END {
    printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped
    if (!(passed + failed + skipped)) {
        print "no test ran; check TESTS and BATSFLAGS" >"/dev/stderr"
        exit 1
    }
}
