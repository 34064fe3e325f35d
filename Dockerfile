FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /build
COPY . .
RUN mvn -B -q -Dmaven.test.skip package && tar -xzf target/fieldstream.tar.gz -C /opt

FROM eclipse-temurin:17-jre
COPY --from=build /opt/fieldstream /opt/fieldstream
RUN useradd --system fieldstream && install -d -o fieldstream /data
USER fieldstream
WORKDIR /opt/fieldstream
EXPOSE 8080
ENTRYPOINT ["/opt/fieldstream/fieldstream"]
CMD ["--help"]
