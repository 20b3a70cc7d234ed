// Work that is done without data. Each function gives the seconds of the whole command.
#pragma once

#include "peers.hpp"

namespace tandem::benchmarks {

/// The slowest count of any oblivious native or twin, at the request's size.
double slowest_count(const Request& request);
/// The slowest of five refusals of runs that need far more than 1 GiB.
double slowest_refusal(const Request& request);
/// A count of a network with as many layers as the request's size.
double count_of_layers(const Request& request);
/// A count of the request with a dense scheme of 8×8×8 in a file that was not read before.
double count_by_dense_scheme(const Request& request);
/// The slowest search for the formulas of the paper's algorithms that have them, and of `inverse`.
double slowest_formula(const Request& request);

}  // namespace tandem::benchmarks
