#pragma once

#include <optional>
#include <string>

namespace sonde::neural {

// What to install, if this build was made without LibTorch. Nothing if the models of this library work.
std::optional<std::string> Unavailable();

}  // namespace sonde::neural
