// What the monitor answers at each path, as docs/monitor.md describes it. Any number of threads may
// call it at once.
#pragma once

#include "plc/plc.hpp"
#include "web/access.hpp"
#include "web/cached.hpp"
#include "web/timing_trend.hpp"
#include "web/watch_list.hpp"

namespace takt::web {

class Api {
public:
    Api(Plc& plc, Access access);

    /// Throws HttpError, InputError or ScanStalled.
    Response answer(const Request& request);

private:
    Response status(const Request& request);
    Response timing(const Request& request);
    Response variables(const Request& request);
    Response values(const Request& request);
    Response memory(const Request& request);
    Response logic(const Request& request);
    Response metrics(const Request& request);
    Response health(const Request& request);
    Response change(const Request& request);
    std::optional<Response> driver_status(const Request& request);

    Plc* plc_;
    Access access_;
    std::chrono::system_clock::time_point started_ = std::chrono::system_clock::now();

    Cached<PlcStatus> status_;
    WatchList watch_list_;
    TimingTrend timing_trend_;
    Periodic recorder_;
};

} // namespace takt::web
