"""What every part of the library uses: messages, argument checks, results and safe writes."""
