#pragma once

#include <string_view>

// What the build embeds for the report: the files of libs/views/page, and D3 with its licence.
namespace sonde::views {

std::string_view PageStyle();
std::string_view PageScript();
std::string_view D3Script();

}  // namespace sonde::views
