/* The benchmark's baseline: plain Gauss-Seidel in doubles over compressed rows, as a careful programmer would first
 * write it. It solves (I - alpha P^T) y = 1 and normalises y. The caller has taken the self-links out of the rows. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

/* Stops when the last change puts the normalised scores within the tolerance. Returns the sweeps, or -1. */
int gauss_seidel(int32_t pages, const int64_t *offsets, const int32_t *sources, const int32_t *out_degrees,
                 const uint8_t *self_links, double alpha, double tolerance, double *y)
{
    double *shares = malloc(pages * sizeof *shares);
    if (shares == NULL)
        return -1;
    for (int32_t page = 0; page < pages; page++) {
        y[page] = 1 / (1 - alpha);
        shares[page] = y[page] / out_degrees[page];
    }

    int sweeps = 0;
    double change, sum;
    do {
        change = sum = 0;
        for (int32_t page = 0; page < pages; page++) {
            double received = 0;
            for (int64_t link = offsets[page]; link < offsets[page + 1]; link++)
                received += shares[sources[link]];
            double score = 1 + alpha * received;
            if (self_links[page])
                score /= 1 - alpha / out_degrees[page];
            change += fabs(score - y[page]);
            sum += score;
            y[page] = score;
            shares[page] = score / out_degrees[page]; /* infinite if the page dangles, and then never read */
        }
        sweeps++;
    } while (alpha * change > (1 - alpha) * tolerance * sum);

    for (int32_t page = 0; page < pages; page++)
        y[page] /= sum;
    free(shares);
    return sweeps;
}
