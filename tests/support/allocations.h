#pragma once

#include <cstdint>

namespace dotlight::test {

/// Returns how many times `operator new` has run, on all threads.
std::uint64_t Allocations();

}  // namespace dotlight::test
