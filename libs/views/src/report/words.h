#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

// Small pieces of the report's sentences.
namespace sonde::views {

// "12,500"
std::string Grouped(std::ptrdiff_t count);
// "1 trial", "12,500 trials"
std::string Quantified(std::ptrdiff_t count, std::string_view noun);
// "37%", "0.4%" or "under 0.1%", for a share from 0 upwards. It is "100%" only for a share of 1 or near
// above.
std::string Percent(double share);
// "0.91", "over 0.99" or "below 0", for a score that is 1 at best.
std::string ScoreText(double score);
// "a, b and c"
std::string Listed(const std::vector<std::string>& parts);
// Of a failure's reason, which may go on with a whole traceback.
std::string FirstLine(const std::string& text);
// With a full stop, and with a capital first letter.
std::string AsSentence(std::string remark);
// Those that are not empty, with spaces between them.
std::string Prose(std::vector<std::string> sentences);

}  // namespace sonde::views
