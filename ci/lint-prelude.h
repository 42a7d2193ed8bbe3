#pragma once

// clang-tidy reads this before anything else. LibTorch 1.13 destroys a vector of an incomplete type in an
// inline function, which Clang rejects if the destructor is constexpr, as it is from C++20.
#include <algorithm>
#include <memory>
#include <string>

#pragma push_macro("_GLIBCXX20_CONSTEXPR")
#undef _GLIBCXX20_CONSTEXPR
#define _GLIBCXX20_CONSTEXPR
#define __fill_a1 fill_bits  // Declared constexpr already.
#include <vector>
#undef __fill_a1
#pragma pop_macro("_GLIBCXX20_CONSTEXPR")
