#pragma once

#include <cstdint>

namespace dotlight::test {

/// How often `operator new` has run, on all threads.
std::uint64_t Allocations();

}  // namespace dotlight::test
