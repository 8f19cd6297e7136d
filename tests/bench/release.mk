# Release 1.0, which `make bench` times beside this build. It is built from the git history, with the same compiler and
# flags. Without that history nothing is built, and the benchmark says which rows it leaves out.

RELEASE_COMMIT := 74a5b34
RELEASE := $(BUILD)/release-1.0

.PHONY: bench-release

bench-release:
	@if [ ! -d $(RELEASE) ] && git cat-file -e '$(RELEASE_COMMIT)^{commit}' 2>/dev/null; then \
		rm -rf $(RELEASE).part && mkdir -p $(RELEASE).part && \
		git archive -o $(RELEASE).part/source.tar $(RELEASE_COMMIT) && \
		tar -xf $(RELEASE).part/source.tar -C $(RELEASE).part && mv $(RELEASE).part $(RELEASE); \
	fi
	@[ ! -d $(RELEASE) ] || $(MAKE) --silent -C $(RELEASE) BUILD=build build/terrabake
