/* one_pass BYTES STRIDE FILE...: maps the last BYTES of each file and reads a byte every STRIDE, on all cores. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int main(int count, char **arguments) {
    long bytes = atol(arguments[1]), stride = atol(arguments[2]), sum = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : sum)
    for (int index = 3; index < count; index++) {
        int file = open(arguments[index], O_RDONLY);
        long size = lseek(file, 0, SEEK_END);
        char *map = mmap(NULL, size, PROT_READ, MAP_SHARED, file, 0);
        if (map == MAP_FAILED || size < bytes) {
            fprintf(stderr, "%s cannot be mapped, or is too short\n", arguments[index]);
            exit(1);
        }
        for (long at = size - bytes; at < size; at += stride) sum += map[at];
        munmap(map, size);
        close(file);
    }
    printf("%ld\n", sum);
}
