#pragma once

#include <stdexcept>

namespace sonde {

// Leaves a computation, or a wait for another process, unfinished because the caller's `should_stop` said so.
class Interruption : public std::runtime_error {
 public:
  Interruption() : std::runtime_error("interrupted") {}
};

}  // namespace sonde
