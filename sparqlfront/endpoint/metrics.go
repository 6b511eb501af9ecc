package endpoint

import (
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// metrics has a registry of its own, so a process can hold several endpoints.
type metrics struct {
	requests, errors *prometheus.CounterVec
	latency          *prometheus.HistogramVec
	rows             prometheus.Counter
	handler          http.Handler
}

func newMetrics(s *server) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), readings{s})
	register := promauto.With(registry)
	return &metrics{
		requests: register.NewCounterVec(prometheus.CounterOpts{
			Name: "scops_requests_total", Help: "Requests answered.",
		}, []string{"route"}),
		errors: register.NewCounterVec(prometheus.CounterOpts{
			Name: "scops_errors_total", Help: "Requests that were refused, failed or were cut off; 499 is a client that hung up.",
		}, []string{"route", "status"}),
		latency: register.NewHistogramVec(prometheus.HistogramOpts{
			Name: "scops_request_duration_seconds", Help: "Time to answer a request, waiting included.",
			Buckets: prometheus.ExponentialBuckets(0.0001, 4, 11),
		}, []string{"route"}),
		rows: register.NewCounter(prometheus.CounterOpts{
			Name: "scops_rows_total", Help: "Solutions in the complete answers to SELECT queries.",
		}),
		handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true}),
	}
}

// observer returns the function that records each request to a route.
func (m *metrics) observer(route string) func(status int, took time.Duration) {
	requests, latency := m.requests.WithLabelValues(route), m.latency.WithLabelValues(route)
	return func(status int, took time.Duration) {
		requests.Inc()
		latency.Observe(took.Seconds())
		if status >= http.StatusBadRequest {
			m.errors.WithLabelValues(route, strconv.Itoa(status)).Inc()
		}
	}
}

func (m *metrics) serve(c *call) error {
	m.handler.ServeHTTP(c, c.request)
	return nil
}

// readings collects what the gates, the service and the store count themselves.
type readings struct{ *server }

// Describe sends nothing, which makes this an unchecked collector.
func (readings) Describe(chan<- *prometheus.Desc) {}

func (r readings) Collect(out chan<- prometheus.Metric) {
	const counter, gauge = prometheus.CounterValue, prometheus.GaugeValue
	service, store := r.service.Metrics(), r.service.Store().Metrics()
	for _, m := range []struct {
		name  string
		kind  prometheus.ValueType
		value int64
		help  string
	}{
		{"queries_running", gauge, int64(len(r.reads.running)), "Reads in progress."},
		{"queries_waiting", gauge, r.reads.waiting.Load(), "Reads in the queue."},
		{"writes_running", gauge, int64(len(r.writes.running)), "Writes in progress."},
		{"writes_waiting", gauge, r.writes.waiting.Load(), "Writes in the queue."},
		{"derived_facts_total", counter, service.Derived, "Facts that rules have derived."},
		{"scanned_facts_total", counter, service.Scanned, "Facts that joins have read."},
		{"query_memory_bytes", gauge, service.MemoryBytes, "Memory charged to running queries."},
		{"commits_total", counter, int64(store.Commit), "The number of the latest commit."},
		{"snapshots_open", gauge, int64(store.OpenSnapshots), "Snapshots in use."},
		{"store_cache_bytes", gauge, store.CacheBytes, "Memory in the store's caches."},
		{"store_cache_misses_total", counter, store.CacheMisses, "Reads that missed the store's caches."},
		{"pebble_disk_bytes", gauge, store.DiskBytes, "Size of the database on disk."},
		{"pebble_memtable_bytes", gauge, store.MemtableBytes, "Size of the memtables."},
		{"pebble_wal_bytes", gauge, store.WALBytes, "Size of the write-ahead log."},
		{"pebble_tables", gauge, store.Tables, "Number of sstables."},
		{"pebble_flushes_total", counter, store.Flushes, "Memtables flushed."},
		{"pebble_compactions_total", counter, store.Compactions, "Compactions finished."},
		{"pebble_compaction_debt_bytes", gauge, store.CompactionDebt, "Bytes that compactions have yet to rewrite."},
		{"pebble_read_amplification", gauge, int64(store.ReadAmplification), "Sstables that one read may have to consult."},
	} {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("scops_"+m.name, m.help, nil, nil), m.kind, float64(m.value))
	}
}
