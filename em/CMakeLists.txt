tandem_library(em PUBLIC_HEADERS
  address_space belady block_table disk_store internal_memory lru lru_counter machine paged_memory replacement
  stack_distances store trace trace_writers word_memory)
target_link_libraries(tandem_em PRIVATE Boost::headers tandem_stxxl)
