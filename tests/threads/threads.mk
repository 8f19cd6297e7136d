# make check-threads   runs each kind of threaded work under ThreadSanitizer

.PHONY: check-threads

check-threads:
	@$(MAKE) --no-print-directory all BUILD=$(BUILD)/threads CFLAGS='-O1 -g -fsanitize=thread'
	TB_BUILD='$(abspath $(BUILD)/threads)' $(PYTHON) -B -m pytest tests/threads
