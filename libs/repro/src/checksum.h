#pragma once

#include <string>
#include <string_view>

namespace sonde::repro {

// 64 hexadecimal digits.
std::string Sha256(std::string_view content);

// 40 hexadecimal digits: the name that git gives a file with this content.
std::string GitBlobId(std::string_view content);

}  // namespace sonde::repro
