#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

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

// "unknown method 'ps-bx'; did you mean 'ps-bax'? The choices are: ...", with a guess only if one is close.
std::string UnknownNameMessage(std::string_view kind, std::string_view name,
                               const std::vector<std::string>& choices);

}  // namespace sonde
