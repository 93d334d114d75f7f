#!/usr/bin/env bats
# The row engine, through graph.c.

load ../support/common

@test "chains of 200 placements and of 200 replacements give the right picture" {
    graph chains
}

@test "a sum of placed layers is exact, and many faint inputs share an overlap by the formula" {
    graph layers
}

@test "a fold frees each result but the last" {
    graph fold
}

@test "a shelf gives back the rows of scopes that have ended, from memory and from its file" {
    graph shelf
}

@test "a stalled scheduler and a wrong reach fail the job" {
    graph invariants
}

@test "an image that is NULL or of another job leaves a cause in every job" {
    graph jobs
}
