#!/usr/bin/env bats
# What the algorithms share to measure pictures, through the C programs here.

load ../support/common

@test "quantiles, reduced pictures and kinds of light follow their definitions" {
    small_pictures
}

@test "gains and shared terms are recovered among outliers, and each group keeps its brightness" {
    gains
}
