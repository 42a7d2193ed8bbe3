#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sonde {

// "unknown method 'ps-bx'; did you mean 'ps-bax'? The choices are: ...", with a guess only if one is close.
std::string UnknownNameMessage(std::string_view kind, std::string_view name,
                               const std::vector<std::string>& choices);

}  // namespace sonde
