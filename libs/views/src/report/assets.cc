#include "report/assets.h"

namespace sonde::views {
namespace {

#include "report_assets.inc"

}  // namespace

std::string_view PageStyle() { return kStyle; }
std::string_view PageScript() { return kScript; }
std::string_view D3Script() { return kD3; }

}  // namespace sonde::views
