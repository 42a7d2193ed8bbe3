#pragma once

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/core/matrix.h"

namespace sonde::problems {

inline void CheckSize(const Vector& vector, Index size, const char* entries) {
  if (vector.size() != size) [[unlikely]] {
    throw InputError(fmt::format("this problem has {} {}, got {}", size, entries, vector.size()));
  }
}

}  // namespace sonde::problems
