#!/usr/bin/env bats
# The C tests in geometry.c.

load ../support/common

@test "3x3 matrices multiply, invert and move points, and symmetric systems are solved" {
    geometry algebra
}

@test "each motion model's minimal and weighted fits recover a known motion" {
    geometry models
}

@test "RANSAC finds each model's motion and inliers among outliers" {
    geometry ransac
}

@test "no fit is an answer that leaves the job sound, except in pyr_homography" {
    geometry none
}

@test "RANSAC gives the same bits from several threads at once" {
    geometry threads
}

@test "a NULL or another job's argument fails every job that a feature call can reach" {
    geometry owners
}

@test "the largest covered rectangle is as large as any, with holes too" {
    geometry coverage
}
