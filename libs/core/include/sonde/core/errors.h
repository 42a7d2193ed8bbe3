#pragma once

#include <stdexcept>

namespace sonde {

// The caller's mistake. The message names the thing, its value and what would do. Programs exit with 2.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

// A computation that failed on valid input, after its bounded retries.
class NumericalError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace sonde
