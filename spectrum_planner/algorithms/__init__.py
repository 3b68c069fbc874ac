"""One method a file: a problem goes in, an allocation or a bound comes out."""
