// Helpers for the documents that takt writes as JSON. Any thread may call these.
#pragma once

#include <nlohmann/json.hpp>

#include <chrono>

namespace takt {

using Json = nlohmann::json;

template <class Items, class Convert>
Json array_of(const Items& items, Convert convert) {
    auto array = Json::array();
    for (const auto& item : items) {
        array.push_back(convert(item));
    }
    return array;
}

inline std::int64_t unix_milliseconds(std::chrono::system_clock::time_point time) {
    return std::chrono::floor<std::chrono::milliseconds>(time.time_since_epoch()).count();
}

} // namespace takt
